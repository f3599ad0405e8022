package io.txsync.bench;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * The end of a {@link Fork} that lives in the measured JVM. It holds back each JMH iteration until
 * it reads a byte, and answers with three longs: its process id, the operations and the
 * nanoseconds.
 *
 * <p>It counts all operations over the wall time. JMH's own score adds up the threads' rates, each
 * over a window of its own. A thread that is still waiting when an iteration starts has a short
 * window, so long turns at a lock can score several times what the lock can do.
 */
public final class TurnProfiler implements InternalProfiler {
  private final int port;
  private @Nullable Socket socket;
  private long start;

  /** Does not connect yet, because JMH also makes an instance in the JVM that starts the fork. */
  public TurnProfiler(String loopbackPort) {
    port = Integer.parseInt(loopbackPort);
  }

  @Override
  public String getDescription() {
    return "Takes turns with another fork";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    try {
      if (socket == null) {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
      }
      if (socket.getInputStream().read() < 0) {
        throw new EOFException("the measurement was called off");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start = System.nanoTime();
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    long nanos = System.nanoTime() - start;
    try {
      DataOutputStream out =
          new DataOutputStream(
              new BufferedOutputStream(Objects.requireNonNull(socket).getOutputStream()));
      out.writeLong(ProcessHandle.current().pid());
      out.writeLong(result.getMetadata().getAllOps());
      out.writeLong(nanos);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return List.of();
  }
}
