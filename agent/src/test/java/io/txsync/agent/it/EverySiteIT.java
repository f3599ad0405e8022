package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.Scouting;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The promises of the manual, at every kind of site. */
@ParameterizedClass
@EnumSource(SiteKind.class)
class EverySiteIT {
  private static int initializations;

  private final SiteKind kind;
  private int count;
  private Node head = new Node();

  EverySiteIT(SiteKind kind) {
    this.kind = kind;
  }

  private static final class Node {
    Node next;
  }

  private static final class NeverUsed {
    static int field = ++initializations;
  }

  @Test
  void scoutWritesNothingAndTheSectionRunsOnce() throws Exception {
    untilAScoutEnds(
        UNLOCK::equals,
        () -> {
          count = 0;
          assertThat(contend(() -> count++, waiter -> assertThat(count).isZero())).isNull();
          assertThat(count).isOne();
        });
  }

  @Test
  void cycleThatTheHolderWillBreakEndsTheScout() throws Exception {
    Runnable walk =
        () -> {
          for (Node node = head; node != null; node = node.next) {
            count++;
          }
        };
    untilAScoutEnds(
        "ran out of steps"::equals,
        () -> {
          count = 0;
          head.next = head;
          assertThat(contend(walk, waiter -> head.next = null)).isNull();
          assertThat(count).isOne();
        });
  }

  @Test
  void scoutsExceptionStaysInTheScout() throws Exception {
    untilAScoutEnds(
        "threw"::equals,
        () -> {
          head = null;
          assertThat(contend(() -> head.next = null, waiter -> head = new Node())).isNull();
        });
  }

  @Test
  void sectionsExceptionHasNoFrameOfTheAgent() throws Exception {
    Runnable failing =
        () -> {
          throw new IllegalStateException();
        };
    untilAScoutEnds(
        ending -> true,
        () ->
            assertThat(contend(failing, waiter -> {}).getStackTrace())
                .extracting(StackTraceElement::getClassName)
                .noneMatch(
                    name ->
                        name.matches("io.txsync.agent.(?!it\\.).*|java.lang.(invoke|TxSync).*")));
  }

  @Test
  void scoutDeletesNoFile(@TempDir Path folder) throws Exception {
    File file = folder.resolve("file").toFile();
    assertThat(file.createNewFile()).isTrue();
    untilAScoutEnds(
        ending -> !ending.equals(UNLOCK),
        () -> assertThat(contend(inScoutOnly(file::delete), waiter -> {})).isNull());
    assertThat(file).exists();
  }

  @Test
  void scoutInitializesNoClass() throws Exception {
    untilAScoutEnds(
        ending -> ending.startsWith("class not initialized"),
        () -> assertThat(contend(inScoutOnly(() -> NeverUsed.field++), waiter -> {})).isNull());
    assertThat(initializations).isZero();
  }

  @Test
  void interruptOfAWaiterThatHasScoutedEndsTheWaitOrIsKept() throws Exception {
    Runnable note = () -> count = Scouting.isActive() || Thread.interrupted() ? 1 : 2;
    untilAScoutEnds(
        UNLOCK::equals,
        () -> {
          count = 0;
          Throwable thrown =
              contend(
                  note,
                  waiter -> {
                    waiter.interrupt();
                    if (kind.isInterruptible()) {
                      waiter.join();
                    }
                  });
          assertThat(thrown instanceof InterruptedException).isEqualTo(kind.isInterruptible());
          assertThat(count).isEqualTo(kind.isInterruptible() ? 0 : 1);
        });
  }

  @Test
  void uncontendedSiteAllocatesNothing() throws Exception {
    SiteKind.Section section = kind.create().section();
    Runnable body = () -> count++;
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    int calls = 10_000;
    long bytes;
    long guardBytes = kind == SiteKind.GUARD ? 24L * calls : 0; // the program's own
    do { // until the site is linked
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < calls; i++) {
        section.run(body);
      }
      bytes = threads.getCurrentThreadAllocatedBytes() - before;
    } while (bytes >= guardBytes + calls);
    assertThat(count).isGreaterThanOrEqualTo(calls);
  }

  private static Runnable inScoutOnly(Runnable body) {
    return () -> {
      if (Scouting.isActive()) {
        body.run();
      }
    };
  }

  /** The first rounds may find no compiled scout, and a helper's first does not scout at all. */
  private static void untilAScoutEnds(Predicate<String> ending, Scouts.Action round)
      throws Exception {
    while (Scouts.endingsOf(round).stream().noneMatch(ending)) {
      Thread.sleep(2);
    }
  }

  private interface WhileItWaits {
    void run(Thread waiter) throws Exception;
  }

  /** Has another thread wait for a new lock and then run {@code body}. Returns what that threw. */
  private Throwable contend(Runnable body, WhileItWaits beforeUnlock) throws Exception {
    SiteKind.Subject subject = kind.create();
    FutureTask<Throwable> result =
        new FutureTask<>(() -> catchThrowable(() -> subject.section().run(body)));
    Thread waiter = new Thread(result);
    subject
        .obstacle()
        .during(
            () -> {
              waiter.start();
              while (waiter.getState() == Thread.State.RUNNABLE) {
                Thread.sleep(1);
              }
              beforeUnlock.run(waiter);
            });
    return result.get();
  }
}
