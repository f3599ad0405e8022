package io.txsync.internal.spi;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a place at which the simulator counts and traces an event, or what it reads there. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.FIELD})
public @interface Probe {
  /** What the member is to the simulator. */
  Point value();

  /** The places and values. */
  enum Point {
    /** An attempt begins where this method calls another that has the same mark. */
    ATTEMPT_BEGINS,
    /** An attempt ends on entry. The class also has {@link #COMMITTED} and {@link #IS_SCOUT}. */
    ATTEMPT_ENDS,
    /** The field that says whether the attempt has taken effect. */
    COMMITTED,
    /** The method that says whether the attempt is a scout. */
    IS_SCOUT,
    /** A lock has been acquired on entry. */
    LOCK_TAKEN,
    /** A lock is released on entry. */
    LOCK_RELEASED
  }
}
