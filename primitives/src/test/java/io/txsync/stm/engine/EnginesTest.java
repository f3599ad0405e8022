package io.txsync.stm.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.stm.ChildJvm;
import io.txsync.stm.Scouting;
import io.txsync.stm.SerialEngine;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The engine is chosen once per process, so some of these tests start one. */
final class EnginesTest {
  @TempDir Path folder;

  @Test
  void defaultEngineIsNorec() throws Exception {
    assertThat(runProgram()).isEqualTo("norec: 4");
  }

  @Test
  void propertySendsEveryAccessToAServiceEngine() throws Exception {
    assertThat(runProgram("-Dtxsync.engine=" + SerialEngine.NAME))
        .isEqualTo(
            "test-serial: 4 after replace read replace begin load commit end begin load end read");
  }

  @Test
  void unknownNameListsTheKnownOnes() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Engines.named("norek"))
        .withMessage("unknown txsync.engine 'norek'; the engines are norec, test-serial");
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
      Engine engine = Engines.CURRENT;
      int value = cell.get();
      System.out.println(
          engine.name()
              + ": "
              + value
              + (engine instanceof SerialEngine serial ? " after " + serial : ""));
    }
  }
}
