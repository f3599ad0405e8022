package io.txsync.internal.spi;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The agent compiles none of this class's methods into a scout. It takes the method's {@link
 * InScout} effect, or else the stand-in with the same name and signature, in which all reference
 * types count as one. A method that has neither ends the scout.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface StandIns {
  /** The class that declares the stand-ins. */
  Class<?> value();
}
