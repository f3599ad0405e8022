package io.txsync.htm;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.RETRY;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Serialization;
import java.io.InputStream;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Reads a stream that version 0.1.0 wrote. It stands for stored data, so never regenerate it. */
class SerialFormTest {
  private static Object[] stored() throws Exception {
    try (InputStream in =
        SerialFormTest.class.getResourceAsStream("back-end-and-policies-v1.ser")) {
      return (Object[]) Serialization.read(in.readAllBytes());
    }
  }

  @Test
  void storedObjectsKeepTheirSettings() throws Exception {
    assertThat(Stream.of(stored()).map(Object::toString))
        .containsExactly(
            "light(3, 2)",
            "fixed(7)",
            "gcc()",
            "heuristic()",
            "glibc()",
            "adaptive()",
            "tuner()",
            "fixed(4).withoutLemmingWait()");
  }

  @Test
  void storedPoliciesWork() throws Exception {
    assertThat(
            Stream.of(stored())
                .skip(1)
                .map(policy -> RetryPolicyTest.tries((RetryPolicy) policy, String.class, 0)))
        .containsExactly(7, 2, 5, 1, 1, 5, 4);
  }

  @Test
  void copyOfAPolicyThatLearnsStartsAfresh() throws Exception {
    for (RetryPolicy policy : List.of(RetryPolicy.glibc(), RetryPolicy.adaptive())) {
      IntStream.range(0, 4001).forEach(i -> RetryPolicyTest.tries(policy, String.class, CAPACITY));
      assertThat(RetryPolicyTest.tries(Serialization.copy(policy), String.class, RETRY))
          .isEqualTo(3);
    }
  }
}
