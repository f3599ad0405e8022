package io.txsync.stm.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.stm.ChildJvm;
import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxInt;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The engine is chosen once per process, so some of these tests start one. */
final class EnginesTest {
  @TempDir Path folder;

  @Test
  void defaultEngineIsPartitionedNorec() throws Exception {
    assertThat(runProgram()).isEqualTo("norec-partitioned: 4");
  }

  @Test
  void propertyChoosesAnEngine() throws Exception {
    assertThat(runProgram("-Dtxsync.engine=skystm")).isEqualTo("skystm: 4");
  }

  @Test
  void unknownNameListsTheKnownOnes() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StmEngine.named("norek"))
        .withMessageStartingWith(
            "unknown txsync.engine 'norek'; the engines are global-lock, norec, norec-partitioned, skystm, tl2, tl2-gv5, tl2-gv6, tl2-ord");
  }

  @Test
  void unknownPropertyFailsTheFirstAccess() throws Exception {
    assertThat(runProgram("-Dtxsync.engine=norek"))
        .contains("ExceptionInInitializerError", "unknown txsync.engine 'norek'");
  }

  private String runProgram(String... options) throws Exception {
    return ChildJvm.run(folder, Program.class, options);
  }

  static final class Program {
    private Program() {}

    public static void main(String[] args) {
      TxInt cell = new TxInt(0);
      cell.set(1);
      cell.compareAndSet(1, 2);
      Stm.atomic(
          () -> {
            cell.set(cell.get() + 1);
            cell.updateAndGet(value -> value + 1);
          });
      Scouting.run(() -> cell.updateAndGet(value -> value + 1));
      System.out.println(StmEngine.current().name() + ": " + cell.get());
    }
  }
}
