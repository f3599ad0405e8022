package io.txsync.htm.sim.machine.hooks;

import org.jspecify.annotations.Nullable;

/** The thread of a simulated core, as {@link Hooks} sees it. The methods are explained there. */
public abstract class Port extends Thread {
  /** The kinds of access. */
  public static final int READ = 0;

  public static final int WRITE = 1;
  public static final int ATOMIC = 2;

  /** Waits for the right to write, as an atomic update does before it starts. */
  public static final int OWN = 3;

  /** Whose accesses they are. The program's data always costs. */
  public static final int DATA = 0;

  /** The library's own state, which is free while it only stands in for a hardware transaction. */
  public static final int LIBRARY = 1;

  /** The transaction machinery, which is free as well wherever no software engine is meant. */
  public static final int MACHINERY = 2;

  /** For the simulator. */
  protected Port(String name) {
    super(name);
  }

  protected abstract void access(Object object, long offset, int kind, int tier);

  protected abstract void allocated(Object object);

  protected abstract int identityOf(Object object);

  protected abstract void beforeJdkCall(@Nullable Object receiver, String name, int traits);

  protected abstract void jdkViewMade(Object view, Object source);

  /** In a shaken run, may stall, and lets the cores that are behind run. */
  protected abstract void stall();

  protected abstract void fence();

  protected abstract void pause();

  protected abstract void yieldCore();

  protected abstract long readClockNanos();

  /** Parks for so many nanoseconds at most, or for good if that is negative. */
  protected abstract void park(@Nullable Object blocker, long nanos);

  protected abstract void unpark(Port other);

  protected abstract void interruptCore(Port other);

  protected abstract boolean interruptStatus(boolean clears);

  /** False for the set-up and the check. */
  protected abstract boolean isCore();

  protected abstract int number();

  protected abstract int coreCount();

  protected abstract SeededRandom random();

  protected abstract void catchUp();

  protected abstract void holdCore(int change);

  protected abstract void suspendCosts(int change);

  protected abstract void dropMachineryCosts();

  protected abstract Events events();

  /** What a core's transactions and locks report, for the counts and the trace. */
  public interface Events {
    void attemptBegins();

    void attemptEnds(boolean committed, boolean isScout);

    /** A hardware transaction begins, which {@code abort} would end. */
    void hardwareBegins(Runnable abort);

    /** It ends with an {@code HtmStatus}. */
    void hardwareEnds(int status);

    void lockTaken();

    void lockReleased();
  }
}
