package io.txsync.stm.runtime;

import static io.txsync.stm.runtime.StagedEngine.peek;
import static io.txsync.stm.runtime.StagedEngine.runAsFarAsItGets;
import static io.txsync.stm.runtime.StagedEngine.variant;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.TxLong;
import io.txsync.stm.runtime.StagedEngine.Attempt;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A full counter in a record sends arrivals to the tree, even if trees are turned off. */
@DefaultEngineOnly
final class SkyFullCountersTest {
  private static final int MAX_DIRECT_READERS = 4095;
  private static final int MAX_DIRECT_COMMITTERS = 255;

  private final StagedEngine engine = new StagedEngine(variant("skystm no-snzi"));
  private final TxLong hot = engine.newCell(0);

  @Test
  void readerBeyondAFullCounterCanReadAndWriteAndSoAbortsTheRest() throws Exception {
    List<Attempt> readers =
        Stream.generate(() -> engine.begin().then(hot::get)).limit(MAX_DIRECT_READERS).toList();
    Worker.run(() -> engine.atomic(() -> hot.set(hot.get() + 1))).join();
    assertThat(peek(hot)).isOne();
    assertThat(readers).noneMatch(reader -> reader.then(hot::get).commit());
  }

  @Test
  void committerBeyondAFullCounterGoesOnAndIsWaitedFor() throws Exception {
    Gate crowd = new Gate();
    List<Worker<Void>> direct = new ArrayList<>();
    for (int i = 0; i < MAX_DIRECT_COMMITTERS; i++) {
      direct.add(copierStoppedAt(crowd));
    }
    crowd.awaitArrivals(MAX_DIRECT_COMMITTERS);
    Gate straggler = new Gate();
    Worker<Void> last = copierStoppedAt(straggler);
    try {
      straggler.awaitArrivals(1);
    } finally {
      crowd.open();
    }
    for (Worker<Void> copier : direct) {
      copier.join();
    }

    Worker<Void> privatizer = runAsFarAsItGets(() -> engine.atomic(() -> hot.set(1)));
    boolean finishedFirst = privatizer.isDone();
    straggler.open();
    last.join();
    privatizer.join();
    assertThat(finishedFirst).isFalse();
  }

  private Worker<Void> copierStoppedAt(Gate gate) {
    TxLong copy = engine.newCell(0);
    return engine.commitUpToStores(gate, () -> copy.set(hot.get()));
  }
}
