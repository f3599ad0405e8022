package io.txsync.stm.runtime;

import static io.txsync.stm.runtime.StagedEngine.peek;
import static io.txsync.stm.runtime.StagedEngine.poke;
import static io.txsync.stm.runtime.StagedEngine.runAsFarAsItGets;
import static io.txsync.stm.runtime.StagedEngine.variant;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.TxLong;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The anomalies of privatization, each staged on the engines that permit it and on those that do
 * not. Private data is accessed past the engine, since a cell's own methods never go past it.
 */
@DefaultEngineOnly
final class PrivatizationTest {
  private static final long TRANSACTIONAL = 1;
  private static final long PRIVATE = 2;

  static List<String> safe() {
    return List.of("tl2-ord", "skystm", "skystm lazy", "skystm no-snzi");
  }

  static List<String> unsafe() {
    return List.of(
        "tl2", "tl2-gv5", "tl2-gv6", "skystm no-privatization", "skystm lazy no-privatization");
  }

  @ParameterizedTest
  @MethodSource("unsafe")
  void lateWriteBackOverwritesPrivateDataWithoutPrivatization(String engine) throws Exception {
    assertThat(new Scene(engine).dataAfterDelayedCleanUp()).isEqualTo(TRANSACTIONAL);
  }

  @ParameterizedTest
  @MethodSource("safe")
  void privatizerWaitsForALateWriteBack(String engine) throws Exception {
    assertThat(new Scene(engine).dataAfterDelayedCleanUp()).isEqualTo(PRIVATE);
  }

  @ParameterizedTest
  @MethodSource("unsafe")
  void lateWriteBackOverwritesAProxysDataWithoutPrivatization(String engine) throws Exception {
    assertThat(new Scene(engine).dataAfterUseByProxy()).isEqualTo(TRANSACTIONAL);
  }

  @ParameterizedTest
  @MethodSource("safe")
  void proxyLearnsOfAPrivatizationOnlyAfterALateWriteBack(String engine) throws Exception {
    assertThat(new Scene(engine).dataAfterUseByProxy()).isEqualTo(PRIVATE);
  }

  @ParameterizedTest
  @MethodSource({"safe", "unsafe"})
  void privateDataUsedThroughItsCellIsSafeOnEveryEngine(String engine) throws Exception {
    Scene scene = new Scene(engine);
    Worker<Void> writer = scene.lateWriter();
    Worker<Void> privatizer =
        runAsFarAsItGets(
            () -> {
              scene.privatize();
              assertThat(scene.engine.readOutsideTransaction(scene.data)).isEqualTo(TRANSACTIONAL);
            });
    scene.finish(List.of(writer, privatizer));
  }

  @ParameterizedTest
  @ValueSource(strings = {"tl2", "tl2-gv5", "tl2-gv6"})
  void doomedTransactionReadsPrivateDataUnderPlainTl2(String engine) {
    assertThat(new Scene(engine).seenByDoomedReader()).containsExactly(PRIVATE);
  }

  @ParameterizedTest
  @MethodSource("safe")
  void doomedTransactionAbortsInsteadOfReadingPrivateData(String engine) {
    assertThat(new Scene(engine).seenByDoomedReader()).isEmpty();
  }

  /** The conflict counter, which opacity needs anyway, tells the reader that it has been robbed. */
  @ParameterizedTest
  @ValueSource(strings = {"skystm no-privatization", "skystm lazy no-privatization"})
  void skyStmStopsADoomedTransactionEvenWithoutPrivatization(String engine) {
    assertThat(new Scene(engine).seenByDoomedReader()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"skystm", "skystm lazy"})
  void skyStmCommitDoesNotWaitForAnUnrelatedWriteBack(String engine) throws Exception {
    Scene scene = new Scene(engine);
    Worker<Void> writer = scene.lateWriter();
    Worker<Void> other = runAsFarAsItGets(() -> scene.engine.atomic(() -> scene.handedOver.set(1)));
    boolean finishedFirst = other.isDone();
    scene.finish(List.of(writer, other));
    assertThat(finishedFirst).isTrue();
  }

  /** Transactions may use {@code data} only while {@code shared} is 1. */
  private static final class Scene {
    final StagedEngine engine;
    final TxLong shared;
    final TxLong data;
    final TxLong handedOver;
    final Gate writeBack = new Gate();

    Scene(String description) {
      engine = new StagedEngine(variant(description));
      shared = engine.newCell(1);
      data = engine.newCell(0);
      handedOver = engine.newCell(0);
    }

    long dataAfterDelayedCleanUp() throws Exception {
      Worker<Void> writer = lateWriter();
      Worker<Void> privatizer =
          runAsFarAsItGets(
              () -> {
                privatize();
                poke(data, PRIVATE);
              });
      finish(List.of(writer, privatizer));
      return peek(data);
    }

    /** The proxy reads only a cell that the late writer has never touched. */
    long dataAfterUseByProxy() throws Exception {
      Worker<Void> writer = lateWriter();
      Worker<Void> privatizer = runAsFarAsItGets(this::privatize);
      Worker<Void> proxy =
          runAsFarAsItGets(
              () -> {
                engine.atomic(() -> assertThat(handedOver.get()).isOne());
                poke(data, PRIVATE);
              });
      finish(List.of(writer, privatizer, proxy));
      return peek(data);
    }

    List<Long> seenByDoomedReader() {
      List<Long> seen = new ArrayList<>();
      StagedEngine.Attempt reader = engine.begin().then(() -> assertThat(shared.get()).isOne());
      privatize();
      poke(data, PRIVATE);
      reader.then(() -> seen.add(data.get())).commit();
      return seen;
    }

    /** A writer that has found the data shared and has committed, but has stored nothing yet. */
    Worker<Void> lateWriter() throws Exception {
      Worker<Void> writer =
          engine.commitUpToStores(
              writeBack,
              () -> {
                if (shared.get() == 1) {
                  data.set(TRANSACTIONAL);
                }
              });
      writeBack.awaitArrivals(1);
      return writer;
    }

    void privatize() {
      engine.atomic(
          () -> {
            shared.set(0);
            handedOver.set(1);
          });
    }

    void finish(List<Worker<Void>> workers) throws Exception {
      writeBack.open();
      for (Worker<Void> worker : workers) {
        worker.join();
      }
    }
  }
}
