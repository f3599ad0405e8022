package io.txsync.bench.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** What a user sees of one command. */
record Outcome(int status, String out, String err) {
  /** Runs the words of {@code line}, followed by arguments that may contain spaces. */
  static Outcome of(String line, Object... more) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] arguments =
        Stream.concat(Stream.of(line.split(" ", -1)), Stream.of(more).map(Object::toString))
            .toArray(String[]::new);
    int status =
        Main.commandLine()
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(arguments);
    return new Outcome(status, out.toString(), err.toString());
  }

  /** Returns the output of a command that must have succeeded. */
  String success() {
    assertThat(status).as(err).isZero();
    return out;
  }

  /** Returns the message of a command that must have been refused, with no stack trace. */
  String complaint() {
    assertThat(status).as(err).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err).startsWith("txsync: ").doesNotContain("\tat ");
    return err;
  }
}
