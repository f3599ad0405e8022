package io.txsync.htm.sim.opacity;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.opacity.History.Attempt;
import io.txsync.htm.sim.opacity.History.Kind;
import io.txsync.htm.sim.opacity.History.Step;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The checker rejects each anomaly, and accepts its nearest correct history. */
class HistoryTest {
  private static Step read(int cell, long value) {
    return new Step(Kind.READ, cell, value);
  }

  private static Step write(int cell, long value) {
    return new Step(Kind.WRITE, cell, value);
  }

  private static Attempt commit(long start, long end, Step... steps) {
    return new Attempt(start, end, true, List.of(steps));
  }

  private static Attempt abort(Step... steps) {
    return new Attempt(0, 9, false, List.of(steps));
  }

  private static boolean opaque(Attempt... attempts) {
    return new History(2, Stream.of(attempts).map(List::of).toList()).isOpaque();
  }

  @Test
  void tornSnapshotIsRejectedEvenInAnAbortedAttempt() {
    Attempt writer = commit(0, 9, write(0, 1), write(1, 1));
    assertThat(opaque(writer, abort(read(0, 1), read(1, 0)))).isFalse();
    assertThat(opaque(writer, abort(read(0, 1), read(1, 1)))).isTrue();
  }

  @Test
  void writeSkewIsRejected() {
    Attempt first = commit(0, 9, read(0, 0), write(1, 1));
    assertThat(opaque(first, commit(0, 9, read(1, 0), write(0, 1)))).isFalse();
    assertThat(opaque(first, abort(read(1, 0), write(0, 1)))).isTrue();
  }

  @Test
  void lostUpdateIsRejected() {
    Attempt first = commit(0, 9, read(0, 0), write(0, 1));
    assertThat(opaque(first, commit(0, 9, read(0, 0), write(0, 2)))).isFalse();
    assertThat(opaque(first, commit(0, 9, read(0, 1), write(0, 2)))).isTrue();
  }

  @Test
  void lostBlindAddIsRejected() {
    Attempt add = commit(0, 1, new Step(Kind.ADD, 0, 1));
    assertThat(opaque(add, add, commit(2, 3, read(0, 1)))).isFalse();
    assertThat(opaque(add, add, commit(2, 3, read(0, 2)))).isTrue();
  }

  @Test
  void staleReadIsRejectedOnlyAfterTheWriterHasEnded() {
    assertThat(opaque(commit(0, 1, write(0, 1)), commit(2, 3, read(0, 0)))).isFalse();
    assertThat(opaque(commit(0, 3, write(0, 1)), commit(2, 4, read(0, 0)))).isTrue();
  }

  @Test
  void readOfAnAbortedOrRolledBackWriteIsRejected() {
    Attempt undone =
        commit(0, 9, new Step(Kind.OPEN, 0, 0), write(0, 1), new Step(Kind.ROLL_BACK, 0, 0));
    assertThat(opaque(abort(write(0, 1)), commit(0, 9, read(0, 1)))).isFalse();
    assertThat(opaque(undone, commit(0, 9, read(0, 1)))).isFalse();
    assertThat(opaque(undone, commit(10, 11, read(0, 0)))).isTrue();
  }
}
