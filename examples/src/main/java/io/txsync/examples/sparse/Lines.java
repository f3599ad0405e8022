package io.txsync.examples.sparse;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * A text file as lines of words, in bounded memory. Gzip and UTF-16 are recognized by their first
 * bytes, and a line ends with LF, CR or both.
 */
final class Lines implements Closeable {
  /** The format allows 1,024. This forgives long comments and still stops an endless line. */
  private static final int MAX_LINE_LENGTH = 1 << 20;

  /** Large enough that system calls and inflater calls vanish from a profile. */
  private static final int BUFFER_SIZE = 1 << 16;

  private static final int GZIP_MAGIC = 0x1f8b;
  private static final char BYTE_ORDER_MARK = '\ufeff';
  private static final char SWAPPED_BYTE_ORDER_MARK = '\ufffe';

  private final Path file;
  private final char[] buffer = new char[BUFFER_SIZE];
  private final StringBuilder word = new StringBuilder();
  private InputStream bytes;

  /** Made by the first read, so that a damaged gzip header is reported like any other damage. */
  private @Nullable Reader text;

  private int position;
  private int limit;
  private int previous;
  private long number;
  private long charactersRead;

  Lines(Path file) throws MatrixFileException {
    this.file = file;
    try {
      // Unlike Files.newInputStream, this also reads pipes on Java 17.
      bytes = new BufferedInputStream(new FileInputStream(file.toFile()));
    } catch (FileNotFoundException e) {
      throw new MatrixFileException(file, whyUnreadable(file));
    }
  }

  /** Returns the words of the next line, or null at the end of the file. */
  @Nullable List<String> next() throws MatrixFileException {
    number++;
    boolean afterCarriageReturn = previous == '\r';
    int c = read();
    if (afterCarriageReturn && c == '\n') {
      c = read();
    }
    if (c < 0) {
      number = Math.max(number - 1, 1);
      return null;
    }
    List<String> words = new ArrayList<>();
    for (int length = 0; c >= 0 && c != '\n' && c != '\r'; length++) {
      if (length == MAX_LINE_LENGTH) {
        throw error("the line is longer than " + MAX_LINE_LENGTH + " characters");
      }
      if (c == '\t' || c == '\f' || c == BYTE_ORDER_MARK || Character.isSpaceChar(c)) {
        endWord(words);
      } else {
        word.append((char) c);
      }
      c = read();
    }
    endWord(words);
    return words;
  }

  /** Returns how many characters have been read, after decompression. */
  long charactersRead() {
    return charactersRead;
  }

  /** Returns an exception that blames the line last read. */
  MatrixFileException error(String problem) {
    return new MatrixFileException(file, number, problem);
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }

  private void endWord(List<String> words) {
    if (word.length() > 0) {
      words.add(word.toString());
      word.setLength(0);
    }
  }

  private int read() throws MatrixFileException {
    if (position == limit && !fill()) {
      return -1;
    }
    charactersRead++;
    previous = buffer[position++];
    return previous;
  }

  private boolean fill() throws MatrixFileException {
    try {
      if (text == null) {
        text = decode();
      }
      position = 0;
      limit = Math.max(text.read(buffer), 0);
      return limit > 0;
    } catch (EOFException e) {
      throw error("the gzip data is cut off");
    } catch (ZipException e) {
      throw error("the gzip data is damaged: " + e.getMessage());
    } catch (IOException e) {
      throw error("cannot read: " + e.getMessage());
    }
  }

  private Reader decode() throws IOException {
    if (peekTwoBytes() == GZIP_MAGIC) {
      bytes = new BufferedInputStream(new GZIPInputStream(bytes, BUFFER_SIZE));
    }
    int start = peekTwoBytes();
    boolean wide = start == BYTE_ORDER_MARK || start == SWAPPED_BYTE_ORDER_MARK;
    // Bytes that are not UTF-8 become U+FFFD: harmless in a comment, and an error in a number.
    return new InputStreamReader(bytes, wide ? UTF_16 : UTF_8);
  }

  private int peekTwoBytes() throws IOException {
    bytes.mark(2);
    int start = (bytes.read() << Byte.SIZE) | bytes.read();
    bytes.reset();
    return start;
  }

  private static String whyUnreadable(Path file) {
    if (Files.isDirectory(file)) {
      return "is a directory, not a Matrix Market file";
    }
    return Files.notExists(file) ? "no such file" : "cannot be opened for reading";
  }
}
