package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.alwaysScouting;
import static io.txsync.agent.it.Scouts.endingsOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.FileOutputStream;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a scout must not do, whatever it reads. */
class SafetyIT {
  private static final AtomicInteger SIDE_EFFECTS = new AtomicInteger();

  private final Lock lock = alwaysScouting();
  private int count;
  private boolean ready = true;
  private Runnable target = () -> {};
  private int length;
  private long[] buffer;

  /** Figure 1 of the AAHTM paper: a call through a pointer that the holder has yet to set. */
  @Test
  void scoutThatJumpsToCodeWhichUnlocksCommitsNothing() throws Exception {
    Runnable section =
        () -> {
          lock.lock();
          try {
            count++;
            if (ready) {
              target.run();
            }
          } finally {
            lock.unlock();
          }
        };
    assertThat(
            endingsOf(
                () -> {
                  count = 0;
                  target =
                      () -> {
                        count = -100;
                        lock.unlock();
                        ready = false;
                      };
                  Scouts.contend(
                      lock,
                      section,
                      () -> {
                        assertThat(count).isZero();
                        target = () -> {};
                      });
                  assertThat(count).isOne();
                  assertThat(ready).isTrue();
                }))
        .containsExactly(UNLOCK);
  }

  private static final class Node {
    Node next;
  }

  @Test
  void cyclicListEndsTheScout() throws Exception {
    Node head = new Node();
    Runnable walk =
        () -> {
          lock.lock();
          try {
            for (Node node = head; node != null; node = node.next) {
              count++;
            }
          } finally {
            lock.unlock();
          }
        };
    assertThat(
            endingsOf(
                () -> {
                  count = 0;
                  head.next = head;
                  Scouts.contend(lock, walk, () -> head.next = null);
                  assertThat(count).isOne();
                }))
        .containsExactly("ran out of steps");
  }

  @ParameterizedTest
  @ValueSource(ints = {100_000_000, Integer.MAX_VALUE})
  void hugeLengthFromATornReadAllocatesNothing(int torn) throws Exception {
    Runnable grow =
        () -> {
          lock.lock();
          try {
            buffer = new long[length];
          } finally {
            lock.unlock();
          }
        };
    assertThat(
            endingsOf(
                () -> {
                  length = torn;
                  Scouts.contend(lock, grow, () -> length = 3);
                  assertThat(buffer).hasSize(3);
                }))
        .containsExactly("allocated too much");
  }

  @Test
  void endlessRecursionEndsTheScout() throws Exception {
    target = () -> target.run();
    assertThat(Scouts.endingsOfScoutOnly(() -> target.run())).containsExactly("called too deep");
  }

  @Test
  void exceptionStaysInTheScout() throws Exception {
    assertThat(Scouts.endingsOfScoutOnly(() -> buffer[0]++)).containsExactly("threw");
  }

  @Test
  void scoutWritesNoFile(@TempDir Path folder) throws Exception {
    File file = folder.resolve("file").toFile();
    try (FileOutputStream out = new FileOutputStream(file)) {
      assertThat(Scouts.endingsOfScoutOnly(() -> out.write(1))).hasSize(1).doesNotContain(UNLOCK);
      assertThat(Scouts.endingsOfScoutOnly(file::delete)).hasSize(1).doesNotContain(UNLOCK);
    }
    assertThat(file).exists().isEmpty();
  }

  @Test
  @SuppressWarnings("JdkObsolete") // for its synchronized methods
  void scoutTakesNoMonitor() throws Exception {
    StringBuffer text = new StringBuffer();
    Scouts.Action block =
        () -> {
          synchronized (text) {
            count++;
          }
        };
    FutureTask<Set<String>> endings =
        new FutureTask<>(
            () -> {
              Set<String> both = new HashSet<>(Scouts.endingsOfScoutOnly(() -> text.append('x')));
              both.addAll(Scouts.endingsOfScoutOnly(block));
              return both;
            });
    synchronized (text) { // a scout that took it would wait for ever
      new Thread(endings).start();
      assertThat(endings.get()).containsExactly(UNLOCK);
    }
    assertThat(text).isEmpty();
    assertThat(count).isZero();
  }

  @Test
  void scoutTakesNoLock() throws Exception {
    ReentrantLock inner = new ReentrantLock();
    assertThat(Scouts.endingsOfScoutOnly(() -> inner.lock())).containsExactly(UNLOCK);
    assertThat(inner.isLocked()).isFalse();
  }

  private static final class Uninitialized {
    static int value = SIDE_EFFECTS.incrementAndGet();

    static int read() {
      return value;
    }
  }

  @Test
  void scoutRunsNoStaticInitializer() throws Exception {
    for (Scouts.Action use :
        List.<Scouts.Action>of(
            () -> Uninitialized.value++,
            () -> count = Uninitialized.read(),
            () -> count = new Uninitialized().hashCode())) {
      assertThat(Scouts.endingsOfScoutOnly(use))
          .singleElement()
          .asString()
          .startsWith("class not initialized");
    }
    assertThat(SIDE_EFFECTS).hasValue(0);
  }

  private static final class Finalizable {
    @Override
    @SuppressWarnings({"deprecation", "removal", "Finalize"})
    protected void finalize() {
      SIDE_EFFECTS.incrementAndGet();
    }
  }

  @Test
  void scoutCreatesNothingThatHasAFinalizer() throws Exception {
    Class.forName(Finalizable.class.getName());
    assertThat(Scouts.endingsOfScoutOnly(() -> count = new Finalizable().hashCode()))
        .singleElement()
        .asString()
        .startsWith("class has a finalizer");
  }
}
