package io.txsync.agent.sandbox;

/** Instantiation of one class, and the guard on its static fields: neither may initialize it. */
public final class ClassAccess {
  /** Charged for any object. The class's real size is bounded, and so is their number. */
  private static final int OBJECT_BYTES = 64;

  private final Class<?> type;
  private final String notInitialized;

  /** Racy: a stale false only repeats the question. */
  private boolean initialized;

  /** Guards {@code type}. */
  public ClassAccess(Class<?> type) {
    this.type = type;
    this.notInitialized = "class not initialized: " + type.getName();
  }

  /** Ends the scout unless the program has initialized the class. */
  public void requireInitialized(Run run) {
    if (!initialized) {
      if (!Memory.isInitialized(type)) {
        throw run.fail(notInitialized);
      }
      initialized = true;
    }
  }

  /**
   * Makes a blank instance. It stays blank, as its constructor's stores go to the buffer too, and
   * no real code ever sees it.
   */
  public Object instantiate(Run run) throws InstantiationException {
    requireInitialized(run);
    run.allocate(OBJECT_BYTES);
    Object instance = Memory.allocate(type);
    run.newestObject = instance;
    return instance;
  }
}
