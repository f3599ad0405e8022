package io.txsync.htm.sim.machine.hooks;

/** Stands in for {@code WeakReference}, so that the host's collector has no say in a run. */
public class StrongReference<T> extends java.lang.ref.WeakReference<T> {
  @SuppressWarnings("UnusedVariable") // it only has to be there
  private final T referent;

  /** As {@code WeakReference}'s. */
  public StrongReference(T referent) {
    super(referent);
    this.referent = referent;
  }
}
