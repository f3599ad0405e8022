package io.txsync.agent.it;

import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** A program of contended monitors, which prints whatever might give the agent away. */
@SuppressWarnings("serial") // the default serialVersionUID is one such thing
final class SynchronizedProgram implements Serializable {
  /** More than HotSpot needs to optimize a method. */
  private static final int CALLS = 30_000;

  private final transient Map<Object, Integer> map = Collections.synchronizedMap(new TreeMap<>());
  private int count;

  @SuppressWarnings("WaitNotInLoop") // the waits only mark the monitors as contended
  public static void main(String[] args) throws Exception {
    SynchronizedProgram self = new SynchronizedProgram();
    synchronized (self) {
      self.wait(1);
      synchronized (self.map) {
        self.map.wait(1);
        for (int i = 0; i < CALLS; i++) {
          self.section(i % 10);
        }
        try {
          self.section("not a number");
        } catch (ClassCastException e) {
          Arrays.stream(e.getStackTrace()).forEach(System.out::println);
        }
      }
    }
    System.out.println(self.count + " " + self.map);
    System.out.println(ObjectStreamClass.lookup(SynchronizedProgram.class).getSerialVersionUID());
    Arrays.stream(SynchronizedProgram.class.getDeclaredMethods())
        .map(Object::toString)
        .sorted()
        .forEach(System.out::println);
  }

  private void section(Object key) {
    synchronized (this) {
      count += put(key);
    }
  }

  synchronized int put(Object key) {
    return map.merge(key, 1, Integer::sum);
  }
}
