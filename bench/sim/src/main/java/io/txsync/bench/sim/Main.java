package io.txsync.bench.sim;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code txsync sim} and {@code txsync claims}. */
@Command(
    name = "txsync",
    subcommands = {SimCommand.class, ClaimsCommand.class})
public final class Main {
  private static final int FAILED_RUN = 1;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  /** Runs a command and exits with its status. */
  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(
            (wrong, args) ->
                complain(wrong.getCommandLine(), wrong.getMessage(), CommandLine.ExitCode.USAGE))
        .setExecutionExceptionHandler(Main::report);
  }

  private static int report(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof Lab.FailedRun) {
      return complain(command, failure.getMessage(), FAILED_RUN);
    }
    if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      return complain(command, "cannot write a file: " + failure, CommandLine.ExitCode.USAGE);
    }
    throw failure;
  }

  private static int complain(CommandLine command, @Nullable String message, int status) {
    command.getErr().println("txsync: " + message);
    return status;
  }
}
