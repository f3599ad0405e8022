package io.txsync.agent.compiler;

import static io.txsync.agent.compiler.Sections.assertFaithful;
import static io.txsync.agent.compiler.Sections.endingOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.agent.sandbox.Endings;
import io.txsync.barriers.AahtmBarrier;
import io.txsync.locks.AahtmTicketLock;
import io.txsync.stm.Stm;
import io.txsync.stm.TxArray;
import io.txsync.stm.TxDouble;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxLong;
import io.txsync.stm.TxLongArray;
import io.txsync.stm.TxRef;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ConcurrencyTest {
  private static final class Words {
    static long shared;
    volatile int i = 1;
    byte b = 127;
    double d = 0.5;
    boolean z;
    Object ref;
  }

  @Test
  void cellsAreReadAndWrittenInAndOutOfTransactions() {
    record Cells(
        TxLong j,
        TxInt i,
        TxDouble d,
        TxRef<String> ref,
        TxLongArray longs,
        TxArray<String> refs) {}
    assertFaithful(
        () ->
            new Cells(
                new TxLong(1),
                new TxInt(-2),
                new TxDouble(0.5),
                new TxRef<>("a"),
                new TxLongArray(4),
                new TxArray<>(4)),
        cells -> {
          cells.j().set(cells.i().get() * 5L);
          Stm.atomic(
              () -> {
                cells.d().updateAndGet(d -> d * 3);
                cells.longs().set(2, Stm.atomic(() -> cells.j().get() + 1));
                cells.refs().set(3, cells.ref().get());
              });
          return Objects.hash(
              cells.j().compareAndSet(-10, 4),
              cells.j().get(),
              cells.d().get(),
              cells.longs().get(2),
              cells.refs().get(3));
        });
  }

  @Test
  void atomicsAreUpdated() {
    AtomicIntegerFieldUpdater<Words> updater =
        AtomicIntegerFieldUpdater.newUpdater(Words.class, "i");
    record Atomics(
        AtomicInteger i,
        AtomicLong j,
        AtomicBoolean z,
        AtomicReference<String> ref,
        AtomicLongArray longs,
        AtomicReferenceArray<String> refs,
        LongAdder adder,
        Words words) {}
    assertFaithful(
        () ->
            new Atomics(
                new AtomicInteger(-1),
                new AtomicLong(2),
                new AtomicBoolean(),
                new AtomicReference<>("a"),
                new AtomicLongArray(3),
                new AtomicReferenceArray<>(3),
                new LongAdder(),
                new Words()),
        all -> {
          all.adder().add(9);
          return Objects.hash(
              all.i().compareAndSet(-1, -5),
              all.i().incrementAndGet(),
              all.j().accumulateAndGet(5, Math::max),
              all.z().compareAndSet(false, true),
              all.z().getAndSet(false),
              all.ref().getAndSet("b"),
              all.ref().get(),
              all.longs().addAndGet(2, 7),
              all.longs().get(2),
              all.refs().compareAndSet(1, null, "c"),
              all.refs().get(1),
              all.adder().sum(),
              updater.addAndGet(all.words(), 4),
              all.words().i);
        });
  }

  @Test
  void varHandlesAgreeWithPlainAccesses() throws Exception {
    VarHandle i = handle("i", int.class);
    VarHandle z = handle("z", boolean.class);
    VarHandle ref = handle("ref", Object.class);
    assertFaithful(
        Words::new,
        words -> {
          ref.setRelease(words, "a");
          return Objects.hash(
              (int) i.compareAndExchange(words, 1, -2),
              (boolean) i.compareAndSet(words, 1, 9),
              (int) i.getAndAdd(words, 7),
              words.i,
              (boolean) z.getAndSet(words, true),
              words.z,
              words.ref);
        });
  }

  @Test
  void varHandlesDoArithmeticOfEveryKind() throws Exception {
    VarHandle i = handle("i", int.class);
    VarHandle b = handle("b", byte.class);
    VarHandle d = handle("d", double.class);
    assertFaithful(
        Words::new,
        words ->
            Objects.hash(
                (byte) b.getAndAdd(words, (byte) 1),
                (int) words.b,
                (double) d.getAndAdd(words, 0.25),
                words.d,
                (int) i.getAndBitwiseOr(words, 6),
                (int) i.getAndBitwiseAnd(words, 13),
                (int) i.getAndBitwiseXorRelease(words, 9),
                words.i));
  }

  @Test
  void varHandleReachesAStaticField() throws Exception {
    Words.shared = 4;
    VarHandle shared =
        MethodHandles.lookup().findStaticVarHandle(Words.class, "shared", long.class);
    assertThat(endingOf(null, state -> (long) shared.getAndAdd(3L) + Words.shared - 11))
        .isEqualTo(Endings.UNLOCK);
    assertThat(Words.shared).isEqualTo(4);
  }

  @Test
  void varHandleThatViewsBytesEndsTheScout() {
    VarHandle view = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    assertThat(endingOf(new byte[8], bytes -> (long) view.get(bytes, 0)))
        .isEqualTo("reached an adapted or unusual VarHandle");
  }

  @Test
  @SuppressWarnings("ThreadLocalUsage")
  void threadLocalsAreReadAndSetOnlyForTheScout() {
    ThreadLocal<Integer> present = new ThreadLocal<>();
    ThreadLocal<Integer> absent = new ThreadLocal<>();
    present.set(5);
    assertThat(
            endingOf(
                null,
                state -> {
                  absent.set(present.get() + 1);
                  present.set(10);
                  return present.get() + absent.get() - 16L;
                }))
        .isEqualTo(Endings.UNLOCK);
    assertThat(present.get()).isEqualTo(5);
    assertThat(absent.get()).isNull();
  }

  @Test
  void scoutDrawsTheRandomNumbersThatItsThreadWillDraw() {
    long unused = ThreadLocalRandom.current().nextLong(); // seeds the thread
    Scout scout = Sections.compile();
    Sections.Body<Object> draw = state -> ThreadLocalRandom.current().nextInt(8);
    int[] foreseen =
        IntStream.range(0, 8)
            .filter(n -> endingOf(scout, null, draw, n).equals(Endings.UNLOCK))
            .toArray();
    assertThat(foreseen).containsExactly(ThreadLocalRandom.current().nextInt(8));
  }

  static Stream<Supplier<Lock>> locks() {
    return Stream.of(
        ReentrantLock::new,
        AahtmTicketLock::new,
        () -> new ReentrantReadWriteLock().writeLock(),
        () -> new ReentrantReadWriteLock().readLock());
  }

  @ParameterizedTest
  @MethodSource("locks")
  @SuppressWarnings("LockNotBeforeTry")
  void otherLocksAreOnlyPretendedToBeTaken(Supplier<Lock> locks) {
    assertFaithful(
        locks,
        lock -> {
          lock.lock();
          lock.lockInterruptibly();
          boolean taken = lock.tryLock() && lock.tryLock(1, TimeUnit.SECONDS);
          lock.unlock();
          return taken ? 1 : 0;
        });
  }

  @Test
  void nestedUnlockOfTheSameLockDoesNotEndTheScout() {
    assertThat(
            endingOf(
                Sections.LOCK,
                lock -> {
                  Sections.section(lock, null, state -> 0, 0);
                  return 1;
                }))
        .isEqualTo(Endings.STOPPED);
  }

  @Test
  void lockIsHeldAsFarAsTheScoutCanTell() {
    ReentrantLock jdk = new ReentrantLock();
    AahtmTicketLock ours = new AahtmTicketLock();
    assertThat(
            endingOf(
                jdk.newCondition(),
                condition ->
                    jdk.isHeldByCurrentThread()
                            && ours.isHeldByCurrentThread()
                            && !jdk.hasWaiters(condition)
                        ? 0
                        : 1))
        .isEqualTo(Endings.UNLOCK);
  }

  @Test
  @SuppressWarnings("WaitNotInLoop")
  void signalsAreSkippedAndWaitsEndTheScout() {
    for (Lock lock :
        List.of(
            new ReentrantLock(), new AahtmTicketLock(), new ReentrantReadWriteLock().writeLock())) {
      assertThat(
              endingOf(
                  lock.newCondition(),
                  condition -> {
                    condition.signal();
                    condition.signalAll();
                    return 0;
                  }))
          .isEqualTo(Endings.UNLOCK);
      assertThat(
              endingOf(
                  lock.newCondition(),
                  condition -> {
                    condition.await();
                    return 0;
                  }))
          .isEqualTo(Endings.AWAIT);
      assertThat(endingOf(lock.newCondition(), condition -> condition.awaitNanos(1)))
          .isEqualTo(Endings.AWAIT);
    }
    assertThat(endingOf(new CyclicBarrier(2), CyclicBarrier::await)).isEqualTo(Endings.AWAIT);
    assertThat(endingOf(new AahtmBarrier(2), AahtmBarrier::await)).isEqualTo(Endings.AWAIT);
  }

  private static VarHandle handle(String name, Class<?> type) throws Exception {
    return MethodHandles.lookup().findVarHandle(Words.class, name, type);
  }
}
