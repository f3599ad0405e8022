package io.txsync.bench;

import io.txsync.bench.workloads.CostProfiler;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;

/** A JVM that JMH has forked, and that runs one iteration each time it is given a turn. */
final class Fork implements Closeable {
  /** Longer than the 10 ms steps in which Linux reports CPU time, so that a busy thread shows. */
  private static final int IDLE_MILLIS = 15;

  /** Half a second covers a long compilation, and bounds the wait for a JVM that never rests. */
  private static final int MOST_IDLE_CHECKS = 500 / IDLE_MILLIS;

  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final List<String> costLabels;
  private final FutureTask<RunResult> run;
  private @Nullable Socket socket;
  private long pid;
  private long operations;
  private long nanos;

  Fork(Measurement measurement, ChainedOptionsBuilder options) throws IOException {
    // JMH nests profilers in this order, so the costs leave out the wait for a turn.
    options.addProfiler(TurnProfiler.class, String.valueOf(listener.getLocalPort()));
    boolean timesWaits = CostProfiler.appliesTo(measurement.workload(), measurement.method());
    if (timesWaits) {
      options.addProfiler(CostProfiler.class);
    }
    costLabels = timesWaits ? CostProfiler.LABELS : List.of();
    run =
        new FutureTask<>(
            () -> {
              try (listener) { // a JVM that fails to start must not leave accept() waiting
                return new Runner(options.build()).runSingle();
              }
            });
    Thread runner = new Thread(run, "jmh-runner");
    runner.setDaemon(true);
    runner.start();
  }

  /** Lets the next iteration begin. */
  void startTurn() throws IOException, InterruptedException {
    try {
      if (socket == null) {
        socket = listener.accept();
      }
      socket.getOutputStream().write(0);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Waits for the iteration to end, and adds it to the score if it is {@code scored}. */
  void awaitTurn(boolean scored) throws IOException, InterruptedException {
    try {
      DataInputStream in = new DataInputStream(Objects.requireNonNull(socket).getInputStream());
      pid = in.readLong();
      long turnOperations = in.readLong();
      long turnNanos = in.readLong();
      if (scored) {
        operations += turnOperations;
        nanos += turnNanos;
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Waits until the JIT, the collector and the workload's own threads have stopped working. */
  void awaitIdle() throws InterruptedException {
    for (int i = 0; i < MOST_IDLE_CHECKS; i++) {
      Duration before = cpuTime();
      Thread.sleep(IDLE_MILLIS);
      if (cpuTime().equals(before)) {
        return;
      }
    }
  }

  /** Waits for the JVM to exit after its last turn. */
  Score score() throws IOException, InterruptedException {
    RunResult result = awaitExit();
    return new Score(
        1000.0 * operations / nanos,
        costLabels.stream()
            .map(
                label -> Objects.requireNonNull(result.getSecondaryResults().get(label)).getScore())
            .toList());
  }

  /** A JVM that is still running fails at its next turn, and exits. */
  @Override
  public void close() throws IOException {
    listener.close();
    if (socket != null) {
      socket.close();
    }
  }

  private Duration cpuTime() {
    return ProcessHandle.of(pid)
        .flatMap(process -> process.info().totalCpuDuration())
        .orElse(Duration.ZERO);
  }

  /** Prefers JMH's account of a failure to the broken connection that follows from it. */
  private IOException failure(IOException broken) throws IOException, InterruptedException {
    close();
    awaitExit();
    return broken;
  }

  private RunResult awaitExit() throws IOException, InterruptedException {
    try {
      return run.get();
    } catch (ExecutionException e) {
      throw new IOException("a measured JVM failed", e.getCause());
    }
  }
}
