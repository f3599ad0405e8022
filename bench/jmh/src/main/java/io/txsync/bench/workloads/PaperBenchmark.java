package io.txsync.bench.workloads;

import io.txsync.bench.papers.Syncs;
import io.txsync.bench.papers.Workload;
import io.txsync.bench.papers.Workloads;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.ThreadParams;

/** One of the simulator's workloads, on real threads. Each fork installs its own engine. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class PaperBenchmark {
  @Param("norec")
  public String subject;

  @Param("hash")
  public String work;

  private Workload workload;

  @Setup
  public void setUp(BenchmarkParams run) {
    workload = Workloads.named(work).factory().apply(Syncs.create(subject, null), run.getThreads());
  }

  @TearDown
  public void check() {
    workload.check();
  }

  @Benchmark
  public void operate(ThreadParams thread) {
    workload.operate(thread.getThreadIndex(), ThreadLocalRandom.current());
  }
}
