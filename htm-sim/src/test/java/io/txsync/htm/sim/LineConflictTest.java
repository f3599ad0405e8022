package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.sim.Others.elsewhere;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.htm.Htm;
import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxArray;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxIntArray;
import io.txsync.stm.TxLongArray;
import io.txsync.stm.TxRef;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which accesses by other threads abort a transaction. */
class LineConflictTest {
  private static final int LOST = CONFLICT | RETRY;
  private final Htm htm = new CacheLineHtm(HtmProfile.tsx());
  private final TxInt cell = new TxInt(0);

  private static int race(Htm htm, Runnable mine, Runnable theirs) {
    return htm.begin(
        () -> {
          mine.run();
          elsewhere(theirs);
        });
  }

  private static void assertLineHolds(int elements, Htm htm, IntConsumer write) {
    assertThat(race(htm, () -> write.accept(0), () -> write.accept(elements - 1))).isEqualTo(LOST);
    assertThat(race(htm, () -> write.accept(elements - 1), () -> write.accept(elements)))
        .isEqualTo(COMMITTED);
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 16, 64, 128})
  void elementsConflictExactlyIfTheyShareALine(int bytes) {
    Htm sized = new CacheLineHtm(HtmProfile.builder().lineBytes(bytes).build());
    TxIntArray ints = new TxIntArray(64);
    TxLongArray longs = new TxLongArray(64);
    TxArray<String> refs = new TxArray<>(64);
    assertLineHolds(bytes / 4, sized, i -> ints.set(i, 1));
    assertLineHolds(bytes / 8, sized, i -> longs.set(i, 1));
    assertLineHolds(bytes / 4, sized, i -> refs.set(i, "x"));
  }

  @Test
  void everyKindOfReadAbortsAWriterAndSparesAReader() {
    List<Runnable> reads =
        List.of(
            cell::get,
            () -> cell.compareAndSet(9, 9),
            () -> Stm.atomic(() -> cell.get()),
            () -> Htm.light().begin(cell::get),
            () -> htm.begin(cell::get),
            () -> htm.beginAlwaysAbort(cell::get),
            () -> Scouting.run(cell::get));
    assertThat(reads.stream().map(read -> race(htm, () -> cell.set(1), read))).containsOnly(LOST);
    assertThat(reads.stream().map(read -> race(htm, cell::get, read))).containsOnly(COMMITTED);
  }

  /** None changes the value, so the software engine alone would notice nothing. */
  @Test
  void everyKindOfWriteAbortsAReaderAndAWriter() {
    List<Runnable> writes =
        List.of(
            () -> cell.set(0),
            () -> cell.add(0),
            () -> cell.compareAndSet(0, 0),
            () -> Stm.atomic(() -> cell.set(0)),
            () -> Stm.irrevocable(() -> cell.set(0)),
            () -> Htm.light().begin(() -> cell.set(0)),
            () -> htm.beginAlwaysAbort(() -> cell.set(0)));
    assertThat(writes.stream().map(write -> race(htm, cell::get, write))).containsOnly(LOST);
    assertThat(writes.stream().map(write -> race(htm, () -> cell.set(1), write)))
        .containsOnly(LOST);
  }

  @Test
  void referencesAreSeenToo() {
    TxRef<String> ref = new TxRef<>("a");
    assertThat(race(htm, () -> ref.set("b"), ref::get)).isEqualTo(LOST);
    assertThat(race(htm, ref::get, () -> ref.set("a"))).isEqualTo(LOST);
  }

  @Test
  void mapOperationsOutsideTransactionsAreSeen() {
    for (Map<Integer, Integer> map :
        List.<Map<Integer, Integer>>of(new TxHashMap<>(), new TxTreeMap<>())) {
      map.put(1, 1);
      assertThat(race(htm, () -> map.put(1, 2), () -> cell.set(map.get(1)))).isEqualTo(LOST);
      assertThat(race(htm, () -> map.get(1), () -> map.put(1, 3))).isEqualTo(LOST);
      assertThat(map).isEqualTo(Map.of(1, 3));
    }
  }

  @Test
  void requesterWins() {
    AtomicInteger requester = new AtomicInteger();
    assertThat(race(htm, () -> cell.set(1), () -> requester.set(htm.begin(() -> cell.set(2)))))
        .isEqualTo(LOST);
    assertThat(requester).hasValue(COMMITTED);
    assertThat(cell.get()).isEqualTo(2);
  }
}
