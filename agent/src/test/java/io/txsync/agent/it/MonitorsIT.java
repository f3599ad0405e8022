package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.endingsOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Scouting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.Vector;
import java.util.WeakHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** The option {@code monitors}: blocks, methods and the JDK's synchronized collections. */
@SuppressWarnings("JdkObsolete") // Hashtable and Vector
class MonitorsIT {
  private static final String STOPPED = "stopped by the code";

  private final Object monitor = new Object();
  private int count;

  interface Counter {
    long add(long amount);
  }

  static class Base implements Counter {
    static int statics;
    long total;

    @Override
    public synchronized long add(long amount) {
      total += amount;
      return total;
    }

    synchronized void check(long wide, boolean flag, double real, Object none, float single) {
      if (wide == 1L << 40 && flag && real == 0.5 && none == null && single == 1.5f) {
        Scouting.stop();
      }
    }

    static synchronized void addStatic(int amount) {
      statics += amount;
    }
  }

  static final class Derived extends Base {
    long addTwice(long amount) {
      return super.add(2 * amount);
    }
  }

  private static final class Node {
    Node next;
  }

  @Test
  void blockScoutsToItsEndAndTakesEffectOnce() throws Exception {
    assertThat(endingsIfContended(monitor, () -> assertThat(incrementFrom(4)).isEqualTo(5)))
        .containsExactly(UNLOCK);
  }

  @Test
  void monitorThatNobodyHasWaitedForDoesNotScout() throws Exception {
    assertThat(endingsOf(() -> incrementFrom(0))).isEmpty();
    assertThat(endingsOf(() -> new Base().add(1))).isEmpty();
  }

  @Test
  void innerBlockOnTheSameMonitorDoesNotEndTheScout() throws Exception {
    Scouts.Action nested =
        () -> {
          synchronized (monitor) {
            if (Scouting.isActive()) {
              incrementFrom(0);
              Scouting.stop();
            }
          }
        };
    assertThat(endingsIfContended(monitor, nested)).containsExactly(STOPPED);
  }

  @Test
  void methodScoutsHoweverItIsCalled() throws Exception {
    Derived derived = new Derived();
    Base base = derived;
    Counter counter = derived;
    for (Scouts.Action call :
        List.<Scouts.Action>of(
            () -> base.add(2),
            () -> derived.add(2),
            () -> counter.add(2),
            () -> derived.addTwice(1))) {
      Scouts.Action once =
          () -> {
            derived.total = 0;
            call.run();
            assertThat(derived.total).isEqualTo(2);
          };
      assertThat(endingsIfContended(derived, once)).containsExactly(UNLOCK);
    }
  }

  @Test
  void staticMethodScouts() throws Exception {
    Scouts.Action call =
        () -> {
          Base.statics = 0;
          Base.addStatic(3);
        };
    assertThat(endingsIfContended(Base.class, call)).containsExactly(UNLOCK);
    assertThat(Base.statics).isEqualTo(3);
  }

  @Test
  void scoutOfAMethodGetsArgumentsOfEveryType() throws Exception {
    Base base = new Base();
    assertThat(endingsIfContended(base, () -> base.check(1L << 40, true, 0.5, null, 1.5f)))
        .containsExactly(STOPPED);
  }

  @Test
  void synchronizedMapsScout() throws Exception {
    for (Map<Integer, Integer> map :
        List.<Map<Integer, Integer>>of(
            Collections.synchronizedMap(new HashMap<>()),
            Collections.synchronizedNavigableMap(new TreeMap<>()),
            new Hashtable<>())) {
      Scouts.Action calls =
          () -> {
            assertThat(map.put(1, 2)).isNull();
            assertThat(map.remove(1)).isEqualTo(2);
          };
      assertThat(endingsIfContended(map, calls)).as("%s", map.getClass()).containsExactly(UNLOCK);
    }
  }

  @Test
  void synchronizedListsScout() throws Exception {
    for (List<String> list :
        List.<List<String>>of(Collections.synchronizedList(new ArrayList<>()), new Vector<>())) {
      Scouts.Action calls =
          () -> {
            list.add("a");
            assertThat(list.remove(0)).isEqualTo("a");
          };
      assertThat(endingsIfContended(list, calls)).as("%s", list.getClass()).containsExactly(UNLOCK);
      assertThat(list).isEmpty();
    }
  }

  @Test
  void collectionThatTakesNoMonitorDoesNotScout() throws Exception {
    Map<Integer, Integer> map = new HashMap<>();
    assertThat(endingsIfContended(map, () -> map.put(1, 2))).isEmpty();
  }

  @Test
  void argumentOfACallIsNotKeptAlive() throws Exception {
    Map<Object, Integer> map = new WeakHashMap<>();
    map.put(new Object(), 1);
    for (int i = 0; i < 50 && !map.isEmpty(); i++) {
      System.gc();
      Thread.sleep(10);
    }
    assertThat(map).isEmpty();
  }

  @Test
  void nullReceiverFailsWithTheJvmsOwnMessage() {
    Map<Integer, Integer> absent = count > 0 ? Map.of() : null;
    assertThatThrownBy(() -> absent.put(1, 2))
        .isInstanceOf(NullPointerException.class)
        .hasMessageContainingAll("Map.put", "\"absent\" is null");
  }

  @Test
  void scoutOfAHeldMonitorSurvivesACycleAndThenWaitsForTheHolder() throws Exception {
    Node head = new Node();
    Runnable walk =
        () -> {
          synchronized (monitor) {
            for (Node node = head; node != null; node = node.next) {
              count++;
            }
          }
        };
    Scouts.Action beside =
        () -> {
          FutureTask<Void> result = new FutureTask<>(walk, null);
          Thread waiter = new Thread(result);
          Scouts.whileHolding(
              monitor,
              () -> {
                count = 0;
                head.next = head;
                waiter.start();
                while (waiter.getState() != Thread.State.BLOCKED) {
                  Thread.sleep(1);
                }
                assertThat(count).isZero();
                head.next = null;
              });
          result.get();
          assertThat(count).isOne();
        };
    assertThat(endingsOf(beside)).contains("ran out of steps");
  }

  @Test
  void waitAndNotifyPassEveryItemWhileTheSitesScout() throws Exception {
    int items = 2_000;
    int[] slot = {0};
    FutureTask<Long> sum =
        new FutureTask<>(
            () -> {
              long total = 0;
              for (int i = 0; i < items; i++) {
                total += exchange(slot, 0);
              }
              return total;
            });
    new Thread(sum).start();
    for (int item = 1; item <= items; item++) {
      exchange(slot, item);
    }
    assertThat(sum.get()).isEqualTo(items * (items + 1L) / 2);
    assertThat(LiveReport.endings(MonitorsIT.class.getName() + ".exchange")).isNotEmpty();
  }

  @Test
  void wrapperLosesNoUpdateUnderLoad() throws Exception {
    int threadCount = 4;
    int increments = 50_000;
    ExecutorService threads = Executors.newFixedThreadPool(threadCount);
    try {
      do {
        Map<Integer, Integer> map = Collections.synchronizedMap(new TreeMap<>());
        for (Future<Object> result :
            threads.invokeAll(
                Collections.nCopies(
                    threadCount, Executors.callable(() -> mergeAll(map, increments))))) {
          result.get();
        }
        assertThat(map.values()).hasSize(100).containsOnly(threadCount * increments / 100);
      } while (LiveReport.endings(MonitorsIT.class.getName() + ".mergeAll").getOrDefault(UNLOCK, 0L)
          < 100);
    } finally {
      threads.shutdownNow();
    }
  }

  private static void mergeAll(Map<Integer, Integer> map, int increments) {
    for (int i = 0; i < increments; i++) {
      map.merge(i % 100, 1, Integer::sum);
    }
  }

  /** Puts an item into the empty slot or, given none, takes one from the full slot. */
  private static int exchange(int[] slot, int item) throws InterruptedException {
    synchronized (slot) {
      while ((slot[0] == 0) == (item == 0)) {
        slot.wait();
      }
      int taken = slot[0];
      slot[0] = item;
      slot.notifyAll();
      return taken;
    }
  }

  private int incrementFrom(int start) {
    count = start;
    synchronized (monitor) {
      return ++count;
    }
  }

  private static Set<String> endingsIfContended(Object monitor, Scouts.Action section)
      throws Exception {
    // The JVM forgets a wait when it finds the monitor idle, so it is held meanwhile.
    return endingsOf(() -> Scouts.whileHolding(monitor, section));
  }
}
