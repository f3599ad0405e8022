package io.txsync.examples.sparse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as C and Fortran programs print them. */
final class Numbers {
  /** Fortran writes D for E in double precision, and drops the letter before three digits. */
  private static final Pattern FORTRAN =
      Pattern.compile("([+-]?[0-9.]++)(?:[dD]([+-]?[0-9]++)|([+-][0-9]{3}))");

  private Numbers() {}

  /** Returns the count that {@code word} spells, at most {@code Long.MAX_VALUE}, or else -1. */
  static long parseCount(String word) {
    int start = word.length() > 1 && word.charAt(0) == '+' ? 1 : 0;
    long count = 0;
    for (int i = start; i < word.length(); i++) {
      int digit = word.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      count = count > (Long.MAX_VALUE - digit) / 10 ? Long.MAX_VALUE : count * 10 + digit;
    }
    return count;
  }

  /** Returns the number that {@code word} spells in decimal, or else NaN. */
  static double parseReal(String word) {
    double value = parseDecimal(word);
    if (Double.isNaN(value)) {
      Matcher fortran = FORTRAN.matcher(word);
      if (fortran.matches()) {
        String exponent = fortran.group(2) != null ? fortran.group(2) : fortran.group(3);
        return parseDecimal(fortran.group(1) + "e" + exponent);
      }
    }
    return value;
  }

  private static double parseDecimal(String word) {
    // parseDouble alone would take Java's own forms too, such as 1f and 0x1p3.
    for (int i = 0; i < word.length(); i++) {
      if ("0123456789.+-eE".indexOf(word.charAt(i)) < 0) {
        return Double.NaN;
      }
    }
    try {
      return Double.parseDouble(word);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
