package io.txsync.bench;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One JMH benchmark method with its parameters, its thread count and the options of its JVM. */
record Measurement(
    Class<?> workload,
    String method,
    Map<String, String> parameters,
    int threads,
    List<String> jvmOptions) {

  /** The launcher names it. */
  private static final String AGENT_JAR =
      System.getProperty("txsync.agent.jar", "agent/target/txsync-agent.jar");

  private static final String VIRTUAL_THREADS = "-Djmh.executor=VIRTUAL";

  static Measurement of(Class<?> workload, String method, int threads) {
    return new Measurement(workload, method, Map.of(), threads, List.of());
  }

  Measurement with(String parameter, Object value) {
    Map<String, String> extended = new HashMap<>(parameters);
    extended.put(parameter, value.toString());
    return new Measurement(workload, method, Map.copyOf(extended), threads, jvmOptions);
  }

  Measurement on(Enum<?> subject) {
    return on(subject.name());
  }

  Measurement on(String subject) {
    return with("subject", subject);
  }

  Measurement calling(String otherMethod) {
    return new Measurement(workload, otherMethod, parameters, threads, jvmOptions);
  }

  Measurement withJvmOption(String option) {
    List<String> extended = Stream.concat(jvmOptions.stream(), Stream.of(option)).toList();
    return new Measurement(workload, method, parameters, threads, extended);
  }

  Measurement onVirtualThreads() {
    return withJvmOption(VIRTUAL_THREADS);
  }

  /** Whether this JVM can run it. */
  boolean isSupported() {
    return Runtime.version().feature() >= 21 || !jvmOptions.contains(VIRTUAL_THREADS);
  }

  Measurement underAgent(String options) {
    return withJvmOption("-javaagent:" + AGENT_JAR + "=" + options);
  }
}
