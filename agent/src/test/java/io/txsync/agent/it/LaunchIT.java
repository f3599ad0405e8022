package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Scouting;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.ModuleVisitor;
import org.objectweb.asm.Opcodes;

/** The agent's options, and the ways in which a JVM can be started with it. */
@Tag("slow")
class LaunchIT {
  private static final String OPENS = "--add-opens=java.base/java.lang=ALL-UNNAMED";
  private static final String PROGRAM = TwoLocks.class.getName();
  private static final List<String> BOTH_SCOUT =
      List.of("aahtm [reached the unlock]", "jdk [reached the unlock]");
  private static final List<String> NONE_SCOUTS = List.of("aahtm []", "jdk []");

  @TempDir Path folder;

  @Test
  void jdkLocksDoNotScoutByDefaultAndTheReportGoesToStandardError() throws Exception {
    Jvm jvm = runWith("report");
    assertThat(jvm.lines()).containsExactly("aahtm [reached the unlock]", "jdk []");
    assertThat(jvm.err())
        .startsWith("txsync-agent report")
        .containsPattern("TwoLocks\\.put:\\d+ lock\\(\\): [1-9]\\d* scouts")
        .contains("1  " + UNLOCK);
  }

  @Test
  void includedClassesScoutAndTheReportGoesToItsFile() throws Exception {
    Jvm jvm = runWith("jdk-locks,include=com.example:" + PROGRAM + ",report=report.txt");
    assertThat(jvm.lines()).isEqualTo(BOTH_SCOUT);
    assertThat(jvm.err()).isEmpty();
    assertThat(folder.resolve("report.txt")).content().contains("call sites: 1", "2  " + UNLOCK);
  }

  @ParameterizedTest
  @ValueSource(strings = {"include=com.example", "include=io.txsync,exclude=io.txsync.agent.it.*"})
  void classesThatAreNotCoveredStayAsTheyAre(String filter) throws Exception {
    Jvm jvm = runWith("jdk-locks,report," + filter);
    assertThat(jvm.lines()).isEqualTo(NONE_SCOUTS);
    assertThat(jvm.err()).contains("call sites: 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdk-lock", "include=", "exclude=a*b", "report=missing/report.txt"})
  void wrongOptionStopsStartUpWithOneLineThatNamesIt(String option) throws Exception {
    Jvm jvm = runWith(option);
    assertThat(jvm.status()).isEqualTo(2);
    assertThat(jvm.out()).isEmpty();
    assertThat(jvm.err())
        .hasLineCount(1)
        .startsWith("txsync-agent: ")
        .contains(option.replace("report=missing/", ""));
  }

  @Test
  void agentThatIsListedTwiceStartsOnce() throws Exception {
    String agent = Jvm.agent("jdk-locks,report");
    Jvm jvm = Jvm.run(folder, TwoLocks.class, OPENS, agent, agent);
    assertThat(jvm.lines()).isEqualTo(BOTH_SCOUT);
    assertThat(jvm.err())
        .startsWith("txsync-agent: already running")
        .containsOnlyOnce("call sites");
  }

  @Test
  void runtimeNeedsNoModuleButTheOneForAgents() throws Exception {
    Jvm jvm =
        Jvm.run(
            folder,
            TwoLocks.class,
            OPENS,
            "--limit-modules=java.instrument",
            Jvm.agent("jdk-locks,report"));
    assertThat(jvm.lines()).isEqualTo(BOTH_SCOUT);
  }

  @Test
  void namedModuleThatExportsNothingScouts() throws Exception {
    ClassWriter descriptor = new ClassWriter(0);
    descriptor.visit(Opcodes.V17, Opcodes.ACC_MODULE, "module-info", null, null, null);
    ModuleVisitor module = descriptor.visitModule("app", 0, null);
    module.visitRequire("java.base", 0, null);
    module.visitRequire("io.txsync.primitives", 0, null);
    Path app = Files.createDirectory(folder.resolve("app"));
    Files.write(app.resolve("module-info.class"), descriptor.toByteArray());

    Jvm jvm =
        Jvm.run(
            folder,
            List.of(
                Jvm.agent("jdk-locks,report"),
                "--module-path="
                    + app
                    + File.pathSeparator
                    + Jvm.pathOf(Scouting.class, IdleStrategy.class),
                "--patch-module=app=" + Jvm.homeOf(TwoLocks.class),
                "--add-opens=java.base/java.lang=app",
                "--module=app/" + PROGRAM));
    assertThat(jvm.lines()).isEqualTo(BOTH_SCOUT);
  }

  @Test
  void jacocoSeesTheOriginalClassInEitherOrder() throws Exception {
    String agent = Jvm.agent("jdk-locks,report");
    assertThat(Jvm.run(folder, TwoLocks.class, OPENS, jacoco("first"), agent).lines())
        .isEqualTo(BOTH_SCOUT);
    assertThat(Jvm.run(folder, TwoLocks.class, OPENS, agent, jacoco("last")).lines())
        .isEqualTo(BOTH_SCOUT);

    // JaCoCo's id of a class is a checksum of the bytes that it dumps.
    Path original = Jvm.homeOf(TwoLocks.class).resolve(PROGRAM.replace('.', '/') + ".class");
    assertThat(classDumpedIn("first")).hasSameBinaryContentAs(original);
    assertThat(classDumpedIn("last"))
        .hasSameBinaryContentAs(original)
        .hasFileName(classDumpedIn("first").getFileName().toString());
  }

  @Test
  void programCannotTellThatTheAgentIsThere() throws Exception {
    Jvm without = Jvm.run(folder, SelfPortrait.class);
    Jvm with = Jvm.run(folder, SelfPortrait.class, Jvm.agent("jdk-locks,report=report.txt"));
    assertThat(without.out()).contains("InterruptedException", "NullPointerException");
    assertThat(with.lines()).containsExactlyElementsOf(without.lines());
    assertThat(with.err()).isEmpty();
    assertThat(folder.resolve("report.txt"))
        .content()
        .containsPattern("lockInterruptibly\\(\\): [1-9]");
  }

  @Test
  void synchronizedProgramCannotTellEither() throws Exception {
    Jvm without = Jvm.run(folder, SynchronizedProgram.class);
    Jvm with = Jvm.run(folder, SynchronizedProgram.class, Jvm.agent("monitors,report=report.txt"));
    assertThat(without.out()).contains("SynchronizedMap.merge", "synchronized int");
    assertThat(with.lines()).containsExactlyElementsOf(without.lines());
    assertThat(with.err()).isEmpty();
    assertThat(folder.resolve("report.txt"))
        .content()
        .containsPattern("section:\\d+ synchronized: [1-9]")
        .containsPattern("section:\\d+ put\\(\\): [1-9]")
        .containsPattern("put:\\d+ merge\\(\\): [1-9]");
  }

  @Test
  void jitStillCompilesAMethodWithASynchronizedBlock() throws Exception {
    Jvm jvm =
        Jvm.run(
            folder,
            SynchronizedProgram.class,
            Jvm.agent("monitors"),
            "-Xbatch",
            "-XX:+PrintCompilation",
            "-Xlog:monitormismatch");
    assertThat(jvm.lines().stream().filter(line -> line.contains("SynchronizedProgram::section")))
        .anyMatch(line -> line.matches(".* 4 +io.txsync.*")) // the optimizing compiler's tier
        .noneMatch(line -> line.matches(".*(SKIPPED|not compilable|mismatch).*"));
  }

  @Test
  void siteThatFindsNoHeapForItsScoutTakesItsMonitorAllTheSame() throws Exception {
    Jvm jvm =
        Jvm.run(
            folder, FullHeapProgram.class, "-Xmx24m", "-XX:+UseSerialGC", Jvm.agent("monitors"));
    assertThat(jvm.lines()).containsExactly("freed");
  }

  @Test
  void sitesThatAreFirstReachedWithNoStackScoutLater() throws Exception {
    Jvm jvm =
        Jvm.run(
            folder, FullStackProgram.class, "-Xss256k", Jvm.agent("monitors,report=report.txt"));
    assertThat(jvm.lines()).containsExactly("1");
    assertThat(folder.resolve("report.txt"))
        .content()
        .containsPattern("section:\\d+ synchronized: [1-9]")
        .containsPattern("section:\\d+ set\\(\\): [1-9]");
  }

  @Test
  void monitorsDoNotScoutByDefault() throws Exception {
    assertThat(Jvm.run(folder, SynchronizedProgram.class, Jvm.agent("jdk-locks,report")).err())
        .contains("call sites: 0");
  }

  @Test
  void jdkWhoseLocksAreUnknownGetsOneLineAndTheProgramRuns() throws Exception {
    ClassWriter empty = new ClassWriter(0);
    String view = "java/util/concurrent/locks/StampedLock$ReadLockView";
    empty.visit(Opcodes.V17, Opcodes.ACC_FINAL, view, null, "java/lang/Object", null);
    Path patched = folder.resolve("patch").resolve(view + ".class");
    Files.createDirectories(patched.getParent());
    Files.write(patched, empty.toByteArray());

    Jvm jvm =
        Jvm.run(
            folder,
            ReleasedOptionsIT.Program.class,
            "--patch-module=java.base=patch",
            Jvm.agent("jdk-locks,report"));
    assertThat(jvm.lines()).containsExactly("locked");
    assertThat(jvm.err()).hasLineCount(1).startsWith("txsync-agent: cannot start");
  }

  private Jvm runWith(String options) throws Exception {
    return Jvm.run(folder, TwoLocks.class, OPENS, Jvm.agent(options));
  }

  private static String jacoco(String dumpFolder) throws Exception {
    return "-javaagent:"
        + Jvm.homeOf(org.jacoco.agent.rt.RT.class)
        + "=output=none,includes=io.txsync.agent.it.*,classdumpdir="
        + dumpFolder;
  }

  private Path classDumpedIn(String dumpFolder) throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve(dumpFolder))) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("TwoLocks."))
          .findAny()
          .orElseThrow();
    }
  }
}
