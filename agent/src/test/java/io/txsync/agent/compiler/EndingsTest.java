package io.txsync.agent.compiler;

import static io.txsync.agent.compiler.Sections.endingOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Locals;
import io.txsync.agent.sandbox.Run;
import io.txsync.stm.Scouting;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.function.LongSupplier;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import jdk.internal.misc.Unsafe;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

class EndingsTest {
  private static final AtomicBoolean INITIALIZED = new AtomicBoolean();

  private static final class Lazy {
    static int value = 1;

    static {
      INITIALIZED.set(true);
    }
  }

  private static final class Finalized {
    @Override
    @SuppressWarnings({"deprecation", "removal", "Finalize"})
    protected void finalize() {}
  }

  private record Point(int x) {}

  @Test
  void endlessLoopRunsOutOfSteps() {
    assertThat(
            endingOf(
                new int[1],
                flag -> {
                  long turns = 0;
                  while (flag[0] == 0) {
                    turns++;
                  }
                  return turns;
                }))
        .isEqualTo(Endings.STEPS);
  }

  @Test
  void endOfTheWaitEndsALoop() {
    Locals locals = Sections.locals(new int[1000], ints -> Arrays.hashCode(ints), 0);
    assertThat(Sections.compile().run(new Run(true).start(Sections.LOCK, () -> true), locals))
        .isEqualTo(Endings.WAIT_OVER);
  }

  @Test
  void deepRecursionEnds() {
    assertThat(endingOf(50, EndingsTest::descend)).isEqualTo(Endings.UNLOCK);
    assertThat(endingOf(1_000_000, EndingsTest::descend)).isEqualTo(Endings.DEPTH);
  }

  @Test
  void hugeAllocationEnds() {
    assertThat(endingOf(Integer.MAX_VALUE, n -> new long[n].length)).isEqualTo(Endings.ALLOCATION);
  }

  @Test
  void exceptionsEndTheScoutAndSkipHandlers() {
    assertThat(
            endingOf(
                null,
                state -> {
                  throw new IllegalStateException();
                }))
        .isEqualTo(Endings.THROW);
    assertThat(endingOf((String) null, String::length)).isEqualTo(Endings.THROW);
    assertThat(endingOf(new int[1], ints -> ints[1])).isEqualTo(Endings.THROW);
    assertThat(endingOf(-1, n -> new int[n].length)).isEqualTo(Endings.THROW);
    assertThat(
            endingOf(
                0,
                n -> {
                  try {
                    return 1 / n;
                  } catch (ArithmeticException e) {
                    return 0;
                  }
                }))
        .isEqualTo(Endings.THROW);
  }

  @Test
  void scoutPretendsToTakeAMonitor() {
    assertThat(
            endingOf(
                new Object(),
                monitor -> {
                  synchronized (monitor) {
                    return 0;
                  }
                }))
        .isEqualTo(Endings.UNLOCK);
    assertThat(endingOf(null, state -> guarded())).isEqualTo(Endings.UNLOCK);
  }

  @Test
  void waitOnAMonitorEndsTheScoutAndNotifyingDoesNot() {
    assertThat(endingOf(new Object(), EndingsTest::notifyAndTest)).isEqualTo(Endings.UNLOCK);
    assertThat(endingOf(new Object(), EndingsTest::awaitNotice)).isEqualTo(Endings.AWAIT);
  }

  @Test
  void concatenationMakesTheSameKeyAsTheProgram() {
    Sections.assertFaithful(
        () -> new HashMap<>(Map.of("a-7/-8/x/true/null", 5)),
        map -> {
          int size = map.size();
          String none = size > 1 ? "" : null;
          return map.get(
              "a-"
                  + 7 * size
                  + "/"
                  + -8L * size
                  + "/"
                  + (char) ('w' + size)
                  + "/"
                  + (size == 1)
                  + "/"
                  + none);
        });
  }

  @Test
  void concatenationLeavesOutAStringThatIsOnlyInTheStoreBuffer() {
    assertThat(endingOf(new char[] {'x'}, chars -> ("ab" + new String(chars)).length() - 2))
        .isEqualTo(Endings.UNLOCK);
  }

  @Test
  void scoutStepsOverLogging() {
    Logger logger = Logger.getAnonymousLogger();
    List<LogRecord> records = new ArrayList<>();
    logger.setFilter(record -> !records.add(record));
    Sections.Body<int[]> body =
        state -> {
          logger.severe("state " + state[0]);
          System.err.println("state " + state[0]);
          return logger.isLoggable(Level.SEVERE) ? 1 : 0;
        };
    assertThat(Sections.compile().run(Sections.newRun(true), Sections.locals(new int[1], body, 0)))
        .isEqualTo(Endings.UNLOCK);
    assertThat(records).isEmpty();
  }

  @Test
  void scoutThatIsToEndAtItsFirstStoreGoesOnPastThoseToItsOwnObjects() {
    Run run = Sections.newRun(true);
    run.endAtFirstStore();
    Sections.Body<Point> ownOnly = point -> new Point(point.x()).x();
    assertThat(Sections.compile().run(run, Sections.locals(new Point(3), ownOnly, 3)))
        .isEqualTo(Endings.UNLOCK);

    run.start(Sections.LOCK, () -> false).endAtFirstStore();
    Sections.Body<int[]> shared = state -> ++state[0];
    assertThat(Sections.compile().run(run, Sections.locals(new int[1], shared, 0)))
        .isEqualTo(Endings.FIRST_STORE);
  }

  @Test
  void codeCanStopItsScout() {
    assertThat(
            endingOf(
                null,
                state -> {
                  Scouting.stop();
                  return 0;
                }))
        .isEqualTo(Endings.STOPPED);
  }

  @Test
  void returnWithTheLockHeldEndsTheScout() {
    Scout scout =
        Sections.compile(EndingsTest.class, "acquire", "(Ljava/util/concurrent/locks/Lock;)V");
    assertThat(scout.run(Sections.newRun(true), new Locals())).isEqualTo(Endings.RETURN);
  }

  @Test
  void nativeMemoryIsNeverTouched() {
    assertThat(endingOf(Unsafe.getUnsafe(), unsafe -> unsafe.getLong(0L)))
        .isEqualTo(Endings.RAW_ACCESS);
  }

  @Test
  void classIsNotInitializedByAScout() {
    String ending = "class not initialized: " + Lazy.class.getName();
    assertThat(endingOf(null, state -> Lazy.value)).isEqualTo(ending);
    assertThat(endingOf(null, state -> new Lazy().hashCode())).isEqualTo(ending);
    assertThat(INITIALIZED).isFalse();
  }

  @Test
  void refusalsNameWhatWasRefused() {
    Object proxy =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {LongSupplier.class},
            (self, method, arguments) -> 0L);
    assertThat(
            Sections.compile()
                .run(
                    Sections.newRun(true),
                    Sections.locals((LongSupplier) proxy, LongSupplier::getAsLong, 0)))
        .startsWith("no class file: ");
    assertThat(endingOf(Runtime.getRuntime(), Runtime::freeMemory))
        .isEqualTo("native method: java.lang.Runtime.freeMemory");
    assertThat(endingOf(new ArrayList<>(), list -> list.clone().hashCode()))
        .isEqualTo("native method: java.lang.Object.clone");
    assertThat(endingOf(null, state -> new Finalized().hashCode()))
        .startsWith("class has a finalizer: ");
    assertThat(endingOf(new Point(1), point -> point.toString().length()))
        .isEqualTo("unsupported invokedynamic: a record's toString");
    assertThat(endingOf(2, n -> new int[n][n].length)).startsWith("unsupported instruction: ");
    assertThat(
            endingOf(MethodHandles.constant(long.class, 0L), handle -> (long) handle.invokeExact()))
        .matches("(method not found|no class file): java.lang.invoke.*");
  }

  @Test
  void bytecodeThatDoesNotFitItsClassesIsRefused() {
    assertThat(endingAt(new TypeInsnNode(Opcodes.NEW, "no/Such")))
        .isEqualTo("class not found: no.Such");
    assertThat(endingAt(new FieldInsnNode(Opcodes.GETSTATIC, "java/lang/Math", "absent", "I")))
        .isEqualTo("field not found: java.lang.Math.absent");
    assertThat(
            endingAt(new MethodInsnNode(Opcodes.INVOKESTATIC, "java/lang/Math", "absent", "()V")))
        .isEqualTo("method not found: java.lang.Math.absent");
    assertThat(endingAt(new LdcInsnNode(Type.getMethodType("()V"))))
        .isEqualTo("unsupported constant");
    assertThat(endingAt(new InsnNode(Opcodes.IADD))).startsWith("cannot compile: ");
  }

  @Test
  void refusalOnAPathNotTakenEndsNothing() {
    assertThat(endingOf(1, n -> n > 1 ? new int[n][n].length : 0)).isEqualTo(Endings.UNLOCK);
  }

  @Test
  void storesBeyondTheBufferAreForgottenAndNeverMade() {
    assertThat(
            endingOf(
                new int[1000],
                ints -> {
                  Arrays.fill(ints, 1);
                  ints[0] = 2;
                  return ints[0] == 2 && ints[255] == 1 && ints[256] == 0 ? 0 : 1;
                }))
        .isEqualTo(Endings.UNLOCK);
  }

  @Test
  void waiterCompilesNothingAndItsMissingStepsRepairTheScout() {
    Scout scout = Sections.compile();
    Map<Object, Integer> map = new ConcurrentHashMap<>(Map.of(new Point(1), 5));
    Locals locals = Sections.locals(map, state -> state.get(new Point(1)), 5);
    for (int i = 0; i < 100; i++) { // more than the scout has calls to link
      assertThat(scout.run(Sections.newRun(false), locals)).isEqualTo(Endings.NOT_COMPILED);
    }
    String ending = Endings.NOT_COMPILED;
    for (int i = 0; i < 100 && ending.equals(Endings.NOT_COMPILED); i++) {
      Run waiter = Sections.newRun(false);
      ending = scout.run(waiter, locals);
      if (waiter.missingStep() != null) {
        waiter.missingStep().accept(Sections.newRun(true));
      }
    }
    assertThat(ending).isEqualTo(Endings.UNLOCK);
  }

  @SuppressWarnings("LockNotBeforeTry")
  static void acquire(Lock lock) {
    lock.lock();
  }

  /** What ends the scout of a method that has {@code instruction} after its call of lock. */
  private static String endingAt(AbstractInsnNode instruction) {
    MethodNode method = new MethodNode(Opcodes.ACC_STATIC, "section", "()V", null, null);
    MethodInsnNode call =
        new MethodInsnNode(
            Opcodes.INVOKEINTERFACE, Type.getInternalName(Lock.class), "lock", "()V");
    method.visitInsn(Opcodes.ACONST_NULL);
    method.instructions.add(call);
    method.instructions.add(instruction);
    method.visitInsn(Opcodes.RETURN);
    method.visitMaxs(1, 0);
    return Scout.compile(EndingsTest.class, method, call).run(Sections.newRun(true), new Locals());
  }

  private static long notifyAndTest(Object monitor) {
    synchronized (monitor) {
      monitor.notifyAll();
      return Thread.holdsLock(monitor) ? 0 : 1;
    }
  }

  private static long awaitNotice(Object monitor) throws InterruptedException {
    synchronized (monitor) {
      while (true) {
        monitor.wait();
      }
    }
  }

  private static synchronized long guarded() {
    return 0;
  }

  private static long descend(int levels) {
    return levels == 0 ? 0 : descend(levels - 1);
  }
}
