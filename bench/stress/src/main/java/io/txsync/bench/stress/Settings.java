package io.txsync.bench.stress;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Pattern;

/** What the command line asked for. {@code root} is the project's directory. */
record Settings(
    Duration length, long seed, boolean agent, Pattern only, int jcstressPercent, Path root) {
  Path agentJar() {
    return root.resolve("agent/target/txsync-agent.jar");
  }

  Path jcstressJar() {
    return root.resolve("bench/jcstress/target/jcstress.jar");
  }

  /** Returns the pattern for just what this run selects in one stage. */
  String within(Stage stage) {
    String name = stage.name() + "/";
    return only.pattern().isEmpty() ? "^" + name : "^(?=" + name + ").*(?:" + only.pattern() + ")";
  }

  /** Returns the shell command that runs what {@code pattern} selects, with the same choices. */
  String command(String pattern, Duration time) {
    return String.format(
        Locale.ROOT,
        "./txsync stress --minutes %.2f --seed %d%s --only '%s'",
        time.toMillis() / 60e3 + 0.01,
        seed,
        agent ? " --agent" : "",
        pattern.replace("'", "'\\''"));
  }
}
