package io.txsync.agent.it;

import java.util.Collections;
import java.util.List;
import java.util.Vector;

/** A program that first comes to its contended monitors with no stack left, and then uses them. */
@SuppressWarnings("JdkObsolete") // Vector
final class FullStackProgram {
  private static final List<Object> LIST = new Vector<>(Collections.nCopies(1, ""));

  private static int depth;

  private FullStackProgram() {}

  @SuppressWarnings("WaitNotInLoop") // the wait only marks the monitor as contended
  public static void main(String[] args) throws InterruptedException {
    synchronized (LIST) {
      LIST.wait(1);
      descend();
      for (int i = 0; i < 1_000; i++) {
        section();
        Thread.sleep(i < 20 ? 5 : 0); // lets the scouts be compiled
      }
    }
    System.out.println(depth > 1_000 ? LIST.size() : -1);
  }

  /** Tries the section in each frame from the deepest on, until one has room for it. */
  @SuppressWarnings("InfiniteRecursion")
  private static void descend() {
    try {
      depth++;
      descend();
    } catch (StackOverflowError full) {
      section();
    }
  }

  private static void section() {
    synchronized (LIST) {
      LIST.set(0, LIST);
    }
  }
}
