package io.txsync.examples.sparse;

import java.io.IOException;
import java.nio.file.Path;

/** A matrix file cannot be used. The message is one line: {@code file:line: problem}. */
public final class MatrixFileException extends IOException {
  private static final long serialVersionUID = 1L;

  MatrixFileException(Path file, long line, String problem) {
    super(file + ":" + line + ": " + problem);
  }

  /** For a file that cannot be opened, and so has no line to name. */
  MatrixFileException(Path file, String problem) {
    super(file + ": " + problem);
  }
}
