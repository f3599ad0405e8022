package io.txsync.agent.startup;

import io.txsync.agent.sites.Linker;
import io.txsync.agent.sites.Report;
import io.txsync.agent.weaving.Hook;
import io.txsync.agent.weaving.Primer;
import io.txsync.agent.weaving.SiteTransformer;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.instrument.Instrumentation;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Starts the agent, inside its private class loader. */
public final class Installer {
  private Installer() {}

  /**
   * Installs the agent.
   *
   * @throws IllegalArgumentException if the options are wrong, with a message for the user
   */
  public static void install(String optionText, Instrumentation instrumentation)
      throws ReflectiveOperationException, IOException {
    Options options = Options.parse(optionText);
    Report report = new Report(options.report());
    PrintStream out = options.report() ? open(options.reportFile()) : null;
    Set<Module> agent = Set.of(Installer.class.getModule());
    instrumentation.redefineModule(
        Object.class.getModule(),
        Set.of(),
        Map.of(
            "jdk.internal.access",
            agent,
            "jdk.internal.misc",
            agent,
            "jdk.internal.reflect",
            agent),
        Map.of("java.lang", agent, "java.util.concurrent.locks", agent),
        Set.of(),
        Map.of());
    JdkCheck.requireKnownJdk();
    Hook hook = Hook.define(Linker.start(instrumentation, options.jdkLocks(), report));
    boolean monitors = options.monitors() && hook.seesContention();
    if (options.monitors() && !monitors) {
      System.err.println("txsync-agent: this JVM's monitors are unknown, so they will not scout");
    }
    Primer.run();
    report.clear(); // of the primer's site
    report.offerToRecorder();
    if (out != null) {
      printAtExit(report, out);
    }
    // Transformers that can retransform run after all that cannot. So JaCoCo sees, and identifies,
    // the original class, in whichever order the agents are listed.
    instrumentation.addTransformer(
        new SiteTransformer(options::covers, options.jdkLocks(), monitors, report), true);
  }

  /** Opened now, so that a wrong path stops start-up and does not lose a report at the end. */
  private static PrintStream open(@Nullable Path file) {
    if (file == null) {
      return System.err;
    }
    try {
      return new PrintStream(Files.newOutputStream(file), false, StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot write the report to " + file + ": " + e, e);
    }
  }

  private static void printAtExit(Report report, PrintStream out) {
    Runnable print =
        () -> {
          out.print(report.format());
          out.flush();
        };
    Runtime.getRuntime().addShutdownHook(new Thread(print, "txsync-agent-report"));
  }
}
