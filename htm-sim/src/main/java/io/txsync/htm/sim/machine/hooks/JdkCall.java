package io.txsync.htm.sim.machine.hooks;

/** What a call into the JDK may do, as far as its name tells. The receiver's class decides. */
public final class JdkCall {
  /** It changes a collection. */
  public static final int CHANGES = 1;

  /** It hands a task to an executor. */
  public static final int SUBMITS = 2;

  /** Its last argument is a {@code TimeUnit}. */
  public static final int WAITS_FOR_A_TIME = 4;

  /** It starts threads, or uses the common pool's, whatever its receiver. */
  public static final int STARTS_THREADS = 8;

  private JdkCall() {}
}
