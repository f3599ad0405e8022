package io.txsync.agent.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Locals;
import io.txsync.agent.sandbox.Run;
import io.txsync.agent.sites.CallKind;
import io.txsync.stm.Scouting;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Compiles and runs scouts of critical sections, with no agent and no second thread. */
final class Sections {
  /** The code between a lock and its unlock. It sums up what it has read in its result. */
  interface Body<S> {
    long run(S state) throws Throwable;
  }

  static final Lock LOCK = new ReentrantLock();

  private Sections() {}

  /**
   * Runs {@code body} for real on one state, and as a scout on another. The scout must compute the
   * same result, reach the unlock, and leave its state as it was.
   */
  static <S> void assertFaithful(Supplier<S> states, Body<S> body) {
    assertFaithful(compile(), states, body);
  }

  static <S> void assertFaithful(Scout scout, Supplier<S> states, Body<S> body) {
    long expected;
    try {
      expected = body.run(states.get());
    } catch (Throwable thrown) {
      throw new AssertionError("the real section threw", thrown);
    }
    assertThat(endingOf(scout, states.get(), body, expected)).isEqualTo(Endings.UNLOCK);
  }

  /** What ends a scout of {@code body}, which is to return zero and must change nothing. */
  static <S> String endingOf(S state, Body<S> body) {
    return endingOf(compile(), state, body, 0);
  }

  static <S> String endingOf(Scout scout, S state, Body<S> body, long expected) {
    HeapSnapshot before = new HeapSnapshot(state, body);
    String ending = scout.run(newRun(true), locals(state, body, expected));
    assertThat(before.changes()).as("words that the scout changed").isEmpty();
    return ending;
  }

  static Run newRun(boolean mayCompile) {
    return new Run(mayCompile).start(LOCK, () -> false);
  }

  /** The live locals of {@link #section}. */
  static <S> Locals locals(S state, Body<S> body, long expected) {
    Locals locals = localsOf(LOCK, null, body, expected);
    locals.setRef(1, state);
    return locals;
  }

  /** A boxed number stands for a primitive. */
  static Locals localsOf(Object... values) {
    Locals locals = new Locals();
    locals.reserve(values.length);
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof Float value) {
        locals.setBits(i, Float.floatToRawIntBits(value));
      } else if (values[i] instanceof Double value) {
        locals.setBits(i, Double.doubleToRawLongBits(value));
      } else if (values[i] instanceof Number value) {
        locals.setBits(i, value.longValue());
      } else {
        locals.setRef(i, values[i]);
      }
    }
    return locals;
  }

  /** A new scout of {@link #section}, none of whose calls is linked. */
  static Scout compile() {
    return compile(
        Sections.class,
        "section",
        "(Ljava/util/concurrent/locks/Lock;Ljava/lang/Object;"
            + "Lio/txsync/agent/compiler/Sections$Body;J)V");
  }

  /** The scout of the first call of {@code lock} or {@code await} in a method. */
  static Scout compile(Class<?> owner, String name, String descriptor) {
    try {
      MethodNode method = ClassFile.of(owner).parse(name, descriptor);
      AbstractInsnNode site = method.instructions.getFirst();
      while (!(site instanceof MethodInsnNode call) || CallKind.of(call.name, call.desc) == null) {
        site = site.getNext();
      }
      return Scout.compile(owner, method, site);
    } catch (Refusal refusal) {
      throw new AssertionError(refusal);
    }
  }

  /** A scout cannot return a value, so it tells of a wrong one by stopping. */
  static <S> void section(Lock lock, S state, Body<S> body, long expected) throws Throwable {
    lock.lock();
    try {
      if (body.run(state) != expected) {
        Scouting.stop();
      }
    } finally {
      lock.unlock();
    }
  }
}
