package io.txsync.agent.sandbox;

/** What can end a scout, in the words of the report. Others name a class or method as well. */
public final class Endings {
  public static final String UNLOCK = "reached the unlock";
  public static final String AWAIT = "reached a wait";
  public static final String RETURN = "returned from the method";
  public static final String STOPPED = "stopped by the code";
  public static final String WAIT_OVER = "the wait was over";
  public static final String STEPS = "ran out of steps";
  public static final String DEPTH = "called too deep";
  public static final String ALLOCATION = "allocated too much";
  public static final String THROW = "threw";
  public static final String FIRST_STORE = "reached its first store";
  public static final String NOT_COMPILED = "not compiled yet";
  public static final String RAW_ACCESS = "reached an unchecked memory access";

  private Endings() {}
}
