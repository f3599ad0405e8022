package io.txsync.examples.cli;

import java.io.PrintWriter;
import java.io.StringWriter;

/** What a command printed and returned. */
record Outcome(int status, String out, String err) {
  static Outcome of(Swaps ours, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.commandLine(ours)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(args);
    return new Outcome(status, out.toString(), err.toString());
  }
}
