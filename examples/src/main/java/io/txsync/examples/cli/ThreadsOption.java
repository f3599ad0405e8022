package io.txsync.examples.cli;

import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code --threads} option. */
final class ThreadsOption {
  /** Nothing contends with fewer. */
  private static final int MIN_DEFAULT = 2;

  /** These programs have too little parallel work for more, whatever the machine. */
  private static final int MAX_DEFAULT = 8;

  /** With more, starting and waking the threads is all that a run would measure. */
  private static final int MAX = 256;

  @Spec(Spec.Target.MIXEE)
  @SuppressWarnings("NullAway.Init") // picocli sets it
  private CommandSpec command;

  private int count =
      Math.min(Math.max(Runtime.getRuntime().availableProcessors(), MIN_DEFAULT), MAX_DEFAULT);

  @Option(
      names = "--threads",
      paramLabel = "N",
      description =
          "Use N threads (default: one a core, from " + MIN_DEFAULT + " to " + MAX_DEFAULT + ").")
  void setCount(int count) {
    if (count < 1 || count > MAX) {
      throw new ParameterException(
          command.commandLine(), "--threads must be from 1 to " + MAX + ", not " + count);
    }
    this.count = count;
  }

  int count() {
    return count;
  }
}
