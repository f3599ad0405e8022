package io.txsync.bench.stress;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Starts the stages' JVMs, with a small heap and perhaps the agent. */
final class Children {
  private final Workshop workshop;
  private final Settings settings;
  private final String classPath;
  private final @Nullable Path agent;
  private long scouts;

  Children(Workshop workshop, Settings settings) throws IOException {
    this.workshop = workshop;
    this.settings = settings;
    String own = System.getProperty("java.class.path");
    boolean isOneJar = !own.contains(File.pathSeparator) && Files.isRegularFile(Path.of(own));
    classPath = isOneJar ? workshop.copyOf(Path.of(own)).toString() : own;
    agent = settings.agent() ? workshop.copyOf(settings.agentJar()) : null;
  }

  /** Returns how many plain sections the agent has scouted to their end, in all stages. */
  long scouts() {
    return scouts;
  }

  Workshop.Outcome run(Stage stage, Duration length) throws IOException, InterruptedException {
    String report = stage.name() + ".agent";
    List<String> arguments = new ArrayList<>(List.of("-Xmx64m", "-XX:+ExitOnOutOfMemoryError"));
    arguments.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    if (agent != null) {
      arguments.add("-javaagent:" + agent + "=jdk-locks,report=" + report);
    }
    arguments.addAll(List.of("-cp", classPath, Child.class.getName(), stage.name()));
    arguments.add(Long.toString(settings.seed()));
    arguments.add(settings.only().pattern());
    arguments.add(Long.toString(System.currentTimeMillis() + length.toMillis()));
    Duration limit = length.plus(Child.PATIENCE.multipliedBy(3));
    Workshop.Outcome outcome = workshop.java(stage.name(), arguments, limit, limit);
    if (!outcome.succeeded()) {
      return outcome;
    }
    String summary = outcome.output().substring(outcome.output().lastIndexOf('\n') + 1);
    if (agent != null) {
      long whole = AgentReport.wholeScouts(Files.readString(workshop.directory().resolve(report)));
      scouts += whole;
      summary += String.format(Locale.ROOT, ", %,d scouts by the agent", whole);
    }
    return new Workshop.Outcome(outcome.ending(), summary);
  }
}
