package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Worker;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** Describes a hang. The JVM's own dump leaves out virtual threads, so this asks the workers. */
final class ThreadDump {
  private ThreadDump() {}

  static String ofHang(List<Worker> workers, Duration patience) {
    List<Worker> stuck = workers.stream().filter(worker -> !worker.isFinished()).toList();
    StringBuilder text = new StringBuilder("no progress for " + patience.toMillis() + " ms in ");
    text.append(stuck.stream().map(Worker::name).distinct().collect(Collectors.joining(", ")));
    for (Worker worker : stuck) {
      Thread thread = worker.thread();
      text.append("\n\n").append(worker.name()).append(": ");
      text.append(thread == null ? "never started" : describe(thread));
    }
    return text.toString();
  }

  static String describe(Thread thread) {
    StringBuilder text = new StringBuilder(thread + " " + thread.getState());
    for (StackTraceElement frame : thread.getStackTrace()) {
      text.append("\n\tat ").append(frame);
    }
    return text.toString();
  }
}
