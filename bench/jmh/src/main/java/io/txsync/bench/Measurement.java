package io.txsync.bench;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One JMH benchmark method with its parameters and thread count.
 *
 * @param agentOptions the options of the agent; null to run without it
 */
record Measurement(
    Class<?> workload,
    String method,
    Map<String, String> parameters,
    int threads,
    @Nullable String agentOptions) {

  private static final String SUBJECT = "subject";

  static Measurement of(Class<?> workload, String method, int threads) {
    return new Measurement(workload, method, Map.of(), threads, null);
  }

  Measurement with(String parameter, Object value) {
    Map<String, String> extended = new HashMap<>(parameters);
    extended.put(parameter, value.toString());
    return new Measurement(workload, method, Map.copyOf(extended), threads, agentOptions);
  }

  Measurement on(Enum<?> subject) {
    return on(subject.name());
  }

  Measurement on(String subject) {
    return with(SUBJECT, subject);
  }

  Measurement calling(String otherMethod) {
    return new Measurement(workload, otherMethod, parameters, threads, agentOptions);
  }

  Measurement underAgent(String options) {
    return new Measurement(workload, method, parameters, threads, options);
  }

  /** What all the measurements of the same work have in common. */
  Measurement work() {
    return new Measurement(workload, "", with(SUBJECT, "").parameters, threads, null);
  }
}
