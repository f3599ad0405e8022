package io.txsync.examples.cli;

import io.txsync.examples.sparse.MatrixFileException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code txsync demo} and {@code txsync solve}. */
@Command(name = "txsync")
public final class Main {
  private static final int WRONG_RESULT = 1;
  private static final int BAD_INPUT = CommandLine.ExitCode.USAGE;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  /** Runs a command and exits with its status. */
  public static void main(String[] args) {
    System.exit(commandLine(Swaps.TXSYNC).execute(args));
  }

  static CommandLine commandLine(Swaps ours) {
    return new CommandLine(new Main())
        .addSubcommand(new DemoCommand(ours))
        .addSubcommand(new SolveCommand(ours))
        .setExpandAtFiles(false) // a file's name may start with @
        .setExecutionExceptionHandler(Main::report);
  }

  private static int report(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof WrongResultException) {
      command.getErr().println("txsync: wrong result: " + failure.getMessage());
      return WRONG_RESULT;
    }
    if (failure instanceof MatrixFileException) {
      command.getErr().println("txsync: " + failure.getMessage());
      return BAD_INPUT;
    }
    throw failure;
  }
}
