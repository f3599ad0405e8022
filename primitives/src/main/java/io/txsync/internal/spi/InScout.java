package io.txsync.internal.spi;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** What a call of this method does in a scout that the agent has compiled. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface InScout {
  /** What happens in place of the method's code. */
  Effect value();

  /** The effects. */
  enum Effect {
    /** The scout goes on as if it had acquired the receiver. */
    LOCKS,
    /** The scout goes on as if it had released the receiver, or ends if that is its own lock. */
    UNLOCKS,
    /** The scout ends, as it has reached a wait. */
    WAITS,
    /** The scout ends, as the code asks it to. */
    STOPS,
    /** The static method returns what its second argument, a function, makes of its first. */
    RUNS_BODY
  }
}
