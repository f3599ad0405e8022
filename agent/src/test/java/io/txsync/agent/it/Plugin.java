package io.txsync.agent.it;

import io.txsync.locks.AahtmTicketLock;
import io.txsync.locks.ScoutPolicy;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.Lock;

/** Code, and a key, for a class loader of its own. */
public final class Plugin implements Runnable, Comparable<Plugin> {
  private final Lock lock = new AahtmTicketLock(false, ScoutPolicy.always());
  private final Map<Plugin, Integer> map = new TreeMap<>();

  /** Public for the class loader's parent. */
  public Plugin() {
    map.put(this, 0);
  }

  @Override
  public void run() {
    lock.lock();
    try {
      map.merge(this, 1, (old, one) -> old + one);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public int compareTo(Plugin other) {
    return Integer.compare(hashCode(), other.hashCode());
  }
}
