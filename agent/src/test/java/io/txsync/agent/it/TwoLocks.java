package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.endingsWhileHeld;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** A program that prints what ends its scouts at an AAHTM lock, and at a {@link ReentrantLock}. */
final class TwoLocks {
  private static final Map<Integer, Integer> MAP = new TreeMap<>(Map.of(1, 1));

  private TwoLocks() {}

  public static void main(String[] args) throws Exception {
    System.out.println("aahtm " + endingsWhileHeld(Scouts::alwaysScouting, TwoLocks::put));
    System.out.println("jdk " + endingsWhileHeld(ReentrantLock::new, TwoLocks::put));
  }

  private static void put(Lock lock) {
    lock.lock();
    try {
      MAP.put(1, 2);
    } finally {
      lock.unlock();
    }
  }
}
