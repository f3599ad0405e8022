package io.txsync.htm;

import java.util.List;
import java.util.StringJoiner;

/**
 * The outcome of an {@link Htm} transaction, with the bits of Intel's RTM. An abort's status may
 * have no bit set at all. Test bits with {@link #has}, because {@link #COMMITTED} has every one.
 */
public final class HtmStatus {
  /** The transaction did not abort. */
  public static final int COMMITTED = -1;

  /** {@link Htm#abort} was called, with the {@link #code} in the top eight bits. */
  public static final int EXPLICIT = 1;

  /** Another attempt may succeed. Never set together with {@link #EXPLICIT}. */
  public static final int RETRY = 1 << 1;

  /** Another thread's access conflicted. */
  public static final int CONFLICT = 1 << 2;

  /** The reads or the writes did not fit. */
  public static final int CAPACITY = 1 << 3;

  /** A breakpoint was hit. Only a forced abort has this. */
  public static final int DEBUG = 1 << 4;

  /** The abort came inside a nested transaction. */
  public static final int NESTED = 1 << 5;

  /** The code with which an elided section aborts when it finds its lock held. */
  public static final int LOCK_HELD = 0xFF;

  private static final int CODE_SHIFT = 24;
  private static final int MAX_CODE = 0xFF;

  /** By the position of the bit. */
  private static final List<String> NAMES =
      List.of("explicit", "retry", "conflict", "capacity", "debug", "nested");

  private HtmStatus() {}

  /**
   * Returns the status of an explicit abort.
   *
   * @throws IllegalArgumentException if the code is not from 0 to 255
   */
  public static int explicit(int code) {
    if (code < 0 || code > MAX_CODE) {
      throw new IllegalArgumentException("code must be from 0 to 255, not " + code);
    }
    return code << CODE_SHIFT | EXPLICIT;
  }

  /** Whether {@code status} is that of an abort, and has any of {@code bits}. */
  public static boolean has(int status, int bits) {
    return status != COMMITTED && (status & bits) != 0;
  }

  /** Returns the code of an explicit abort, or -1 for any other status. */
  public static int code(int status) {
    return has(status, EXPLICIT) ? status >>> CODE_SHIFT : -1;
  }

  /** Returns text such as {@code committed}, {@code retry|conflict} or {@code explicit(7)}. */
  public static String toString(int status) {
    if (status == COMMITTED) {
      return "committed";
    }
    StringJoiner text = new StringJoiner("|").setEmptyValue("other");
    for (int bit = 0; bit < NAMES.size(); bit++) {
      if (has(status, 1 << bit)) {
        text.add(NAMES.get(bit) + (bit == 0 ? "(" + code(status) + ")" : ""));
      }
    }
    return text.toString();
  }
}
