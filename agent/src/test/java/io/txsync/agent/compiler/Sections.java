package io.txsync.agent.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.agent.sandbox.Endings;
import io.txsync.agent.sandbox.Run;
import io.txsync.agent.sites.SiteSource;
import io.txsync.stm.Scouting;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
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
    return new Run(LOCK, () -> false, mayCompile);
  }

  /** The live locals of {@link #section}. */
  static <S> Object[] locals(S state, Body<S> body, long expected) {
    return new Object[] {LOCK, state, body, expected};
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
      return Scout.compile(owner, method, SiteSource.callsIn(method).get(0));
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
