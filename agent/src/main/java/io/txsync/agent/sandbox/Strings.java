package io.txsync.agent.sandbox;

import org.jspecify.annotations.Nullable;

/** A scout's string concatenation. The result is a real string, so it can be a key. */
public final class Strings {
  /** In a recipe of {@code StringConcatFactory}, the place of the next operand. */
  private static final char OPERAND = '\u0001';

  /** That of the least {@code long}. */
  private static final int MAX_NUMBER_LENGTH = 20;

  /** The builder and the string, at two bytes for a character in each. */
  private static final int BYTES_PER_CHARACTER = 4;

  private static final long VALUE = valueOffset();

  private Strings() {}

  /**
   * Concatenates. It leaves out what it would have to call the program's code for, and any string
   * that the scout has built by other means, whose characters are in the store buffer.
   *
   * @param operands boxed, with all small integers as {@code Integer}s
   * @param kinds the kind of each, as in {@link Memory}
   */
  public static Object concatenate(
      @Nullable Object[] operands, String recipe, String kinds, Run run) {
    run.allocate((long) BYTES_PER_CHARACTER * recipe.length());
    StringBuilder text = new StringBuilder();
    int next = 0;
    for (int i = 0; i < recipe.length(); i++) {
      if (recipe.charAt(i) == OPERAND) {
        append(operands[next], kinds.charAt(next), text, run);
        next++;
      } else {
        text.append(recipe.charAt(i));
      }
    }
    return text.toString();
  }

  private static void append(@Nullable Object operand, char kind, StringBuilder text, Run run) {
    if (operand instanceof String string) {
      if (Memory.loadRef(string, VALUE) != null) {
        run.allocate((long) BYTES_PER_CHARACTER * string.length());
        text.append(string);
      }
      return;
    }
    run.allocate(BYTES_PER_CHARACTER * MAX_NUMBER_LENGTH);
    if (kind == 'C') {
      text.append((char) Boxes.toLong(operand));
    } else if (kind == 'Z') {
      text.append(Boxes.toLong(operand) != 0);
    } else if (operand == null || isExactBox(operand)) {
      text.append(operand);
    }
  }

  /** Printing a floating-point number may initialize classes, and uses a thread-local. */
  private static boolean isExactBox(Object operand) {
    return operand instanceof Integer
        || operand instanceof Long
        || operand instanceof Short
        || operand instanceof Byte
        || operand instanceof Character
        || operand instanceof Boolean;
  }

  private static long valueOffset() {
    try {
      return Memory.offsetOf(String.class.getDeclaredField("value"));
    } catch (NoSuchFieldException e) {
      throw new LinkageError("String.value", e);
    }
  }
}
