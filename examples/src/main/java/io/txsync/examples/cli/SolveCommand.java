package io.txsync.examples.cli;

import static java.util.Locale.ROOT;

import io.txsync.examples.sparse.Assembly;
import io.txsync.examples.sparse.Levels;
import io.txsync.examples.sparse.MatrixMarketReader;
import io.txsync.examples.sparse.UpperTriangle;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "solve",
    description =
        "Solves the upper triangle of a sparse matrix, level by level, under CyclicBarrier and"
            + " under AahtmBarrier. Prints the rows, the levels, the residual and the ratio of"
            + " the two times.")
@SuppressWarnings("NullAway.Init") // picocli sets the annotated fields
final class SolveCommand implements Callable<Integer> {
  private final Swaps ours;

  @Spec private CommandSpec command;
  @Mixin private ThreadsOption threads;

  @Parameters(
      paramLabel = "FILE",
      description =
          "A square Matrix Market coordinate file: real, integer or pattern; general or"
              + " symmetric; gzipped or not.")
  private Path file;

  SolveCommand(Swaps ours) {
    this.ours = ours;
  }

  @Override
  public Integer call() throws IOException, WrongResultException, InterruptedException {
    Assembly assembly = MatrixMarketReader.read(file);
    try {
      solve(assembly, command.commandLine().getOut());
    } catch (WrongResultException e) {
      throw new WrongResultException(file.toString(), e);
    }
    return ExitCode.OK;
  }

  private void solve(Assembly assembly, PrintWriter out)
      throws WrongResultException, InterruptedException {
    UpperTriangle matrix = assembly.matrix();
    Levels levels = Levels.of(matrix);
    SolverTrial trial = new SolverTrial(matrix, levels, threads.count(), SolverTrial.WORK_PER_RUN);
    out.printf(ROOT, "rows           %,d%n", matrix.rows());
    out.printf(ROOT, "entries        %,d above the diagonal%n", matrix.entriesAboveDiagonal());
    out.printf(ROOT, "levels         %,d%n", levels.count());
    out.printf(ROOT, "threads        %,d%n", threads.count());
    printRepairs(assembly, out);
    if (trial.timedLevels() < levels.count()) {
      out.printf(
          ROOT,
          "note           only the first %,d levels are timed; one thread solves the rest%n",
          trial.timedLevels());
    }
    Comparison times = Comparison.of(trial, ours, () -> {});
    out.printf(ROOT, "residual       %.1e%n", trial.residual());
    out.printf(ROOT, "CyclicBarrier  %,.4f ms a solve%n", times.jdkNanos() / 1e6);
    out.printf(ROOT, "AahtmBarrier   %,.4f ms a solve%n", times.ourNanos() / 1e6);
    out.printf(ROOT, "ratio          %.2fx (above 1, AahtmBarrier is faster)%n", times.ratio());
  }

  private static void printRepairs(Assembly assembly, PrintWriter out) {
    if (assembly.substitutedDiagonals() > 0) {
      out.printf(
          ROOT,
          "substituted    %,d missing or zero on the diagonal, each by 1 + its row's magnitudes%n",
          assembly.substitutedDiagonals());
    }
    if (assembly.summedDuplicates() > 0) {
      out.printf(
          ROOT,
          "duplicates     %,d, each added to the earlier entry in its place%n",
          assembly.summedDuplicates());
    }
  }
}
