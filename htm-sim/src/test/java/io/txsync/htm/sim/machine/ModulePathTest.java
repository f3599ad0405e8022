package io.txsync.htm.sim.machine;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModulePathTest {
  private static final String PROGRAM =
      """
      package app;

      import io.txsync.htm.sim.machine.*;
      import io.txsync.stm.*;

      public class Main implements Program {
        private final TxInt cell;

        Main() {
          StmEngine.named("hybrid-norec").install();
          cell = new TxInt(0);
        }

        public void run(int core) {
          Stm.atomic(() -> cell.add(1));
          Core.completeOperation();
        }

        public static void main(String[] args) {
          System.out.print(Simulation.of(Main.class).run().count(Count.OPERATIONS) + " operations");
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void aProgramInAModuleThatExportsNothingRunsWithNoFlags() throws Exception {
    Path source = Files.writeString(folder.resolve("Main.java"), PROGRAM);
    Path descriptor =
        Files.writeString(
            folder.resolve("module-info.java"), "module app { requires io.txsync.htm.sim; }");
    String classes = folder.resolve("classes").toString();
    String modules = libraryModules();
    String[] options = {"-p", modules, "-d", classes, source.toString(), descriptor.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, options)).isZero();

    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(java, "-p", modules + File.pathSeparator + classes, "-m", "app/app.Main")
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(60, SECONDS)).isTrue();
      assertThat(Files.readString(output)).endsWith("2 operations");
    } finally {
      process.destroyForcibly();
    }
  }

  private static String libraryModules() throws Exception {
    List<String> paths = new ArrayList<>();
    for (Class<?> type :
        List.of(
            Simulation.class,
            Stm.class,
            org.agrona.concurrent.IdleStrategy.class,
            org.jspecify.annotations.Nullable.class,
            org.objectweb.asm.Type.class,
            org.objectweb.asm.tree.ClassNode.class,
            org.objectweb.asm.commons.Remapper.class)) {
      paths.add(
          Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString());
    }
    return String.join(File.pathSeparator, paths);
  }
}
