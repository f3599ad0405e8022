package io.txsync.internal.events;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class SamplerTest {
  @Test
  void floodIsCutToABurstAndThenASteadyRate() throws Exception {
    long start = System.nanoTime();
    Sampler sampler = new Sampler();
    long admitted = IntStream.range(0, 100_000).filter(unused -> sampler.admits()).count();
    assertThat(admitted).isBetween(200L, 202 + (System.nanoTime() - start) / 5_000_000);
    Eventually.until("it admits another", sampler::admits);
  }
}
