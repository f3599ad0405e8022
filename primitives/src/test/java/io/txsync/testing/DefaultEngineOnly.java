package io.txsync.testing;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Keeps a test out of the runs on the other engines: it does not depend on the engine, or it is
 * model checking, which takes too long to repeat. For what only some engines do, see {@link Trait}.
 */
@Tag(DefaultEngineOnly.TAG)
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface DefaultEngineOnly {
  String TAG = "default-engine-only";
}
