package io.txsync.bench;

import java.util.HashMap;
import java.util.Map;

/** One JMH benchmark method with its parameters and thread count. */
record Measurement(Class<?> workload, String method, Map<String, String> parameters, int threads) {
  static Measurement of(Class<?> workload, String method, int threads) {
    return new Measurement(workload, method, Map.of(), threads);
  }

  Measurement with(String parameter, Object value) {
    Map<String, String> extended = new HashMap<>(parameters);
    extended.put(parameter, value.toString());
    return new Measurement(workload, method, Map.copyOf(extended), threads);
  }

  Measurement on(Enum<?> subject) {
    return with("subject", subject.name());
  }

  Measurement calling(String otherMethod) {
    return new Measurement(workload, otherMethod, parameters, threads);
  }
}
