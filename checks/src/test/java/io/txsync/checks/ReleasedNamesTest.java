package io.txsync.checks;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.ChildJvm;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxInt;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The engine names and system properties of release 0.1.0. Never remove one from here. */
final class ReleasedNamesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "global-lock",
        "hybrid-norec",
        "hybrid-skystm",
        "norec",
        "phtm",
        "skystm",
        "tl2",
        "tl2-gv5",
        "tl2-gv6",
        "tl2-ord"
      })
  void engineIsFoundByNameAndChosenByTheProperty(String name) throws Exception {
    assertThat(StmEngine.names()).contains(name);
    assertThat(StmEngine.named(name).name()).isEqualTo(name);
    assertThat(ChildJvm.run(folder, Increment.class, "-Dtxsync.engine=" + name))
        .isEqualTo(name + ": 1");
  }

  @Test
  void patiencePropertySetsWhenAWriterGivesUpOnAnIrrevocableBlock() throws Exception {
    assertThat(ChildJvm.run(folder, Deadlock.class, "-Dtxsync.irrevocable.patienceMillis=123"))
        .contains("IllegalStateException", "123 ms");
  }

  static final class Increment {
    private Increment() {}

    public static void main(String[] args) {
      TxInt cell = new TxInt(0);
      Stm.atomic(() -> cell.set(cell.get() + 1));
      System.out.println(StmEngine.current().name() + ": " + cell.get());
    }
  }

  /** An irrevocable block waits for a thread that writes its cell. Prints what that thread got. */
  static final class Deadlock {
    private Deadlock() {}

    public static void main(String[] args) {
      TxInt cell = new TxInt(0);
      Stm.irrevocable(
          () -> {
            cell.set(cell.get() + 1);
            CompletableFuture<Void> write =
                CompletableFuture.runAsync(() -> cell.set(2), task -> new Thread(task).start());
            System.out.println(write.handle((unused, failure) -> failure).join());
          });
    }
  }
}
