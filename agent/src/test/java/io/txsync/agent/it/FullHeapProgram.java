package io.txsync.agent.it;

import java.util.ArrayList;
import java.util.List;

/** A program that takes a contended monitor in order to free a full heap. */
final class FullHeapProgram {
  private static final Object MONITOR = new Object();
  private static final List<Object[]> CHAIN = new ArrayList<>();

  private FullHeapProgram() {}

  @SuppressWarnings("WaitNotInLoop") // the wait only marks the monitor as contended
  public static void main(String[] args) throws InterruptedException {
    synchronized (MONITOR) {
      MONITOR.wait(1);
      free(); // links the site
      CHAIN.add(new Object[1]);
      try {
        while (true) {
          CHAIN.set(0, new Object[] {CHAIN.get(0)});
        }
      } catch (OutOfMemoryError expected) {
        free();
      }
    }
    System.out.println("freed");
  }

  private static void free() {
    synchronized (MONITOR) {
      CHAIN.clear();
    }
  }
}
