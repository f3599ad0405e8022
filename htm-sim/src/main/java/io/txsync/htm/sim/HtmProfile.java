package io.txsync.htm.sim;

/**
 * The limits of a {@link CacheLineHtm}. Immutable.
 *
 * <pre>{@code
 * HtmProfile flaky = HtmProfile.tsx().toBuilder().spuriousAborts(0.01, 42).build();
 * }</pre>
 */
public final class HtmProfile {
  /** A set-associative cache. */
  record Geometry(int lines, int ways) {
    int sets() {
      return lines / ways;
    }

    @Override
    public String toString() {
      return lines + " lines, " + ways + "-way";
    }
  }

  private final int lineBytes;
  private final Geometry tracked;
  private final Geometry written;
  private final int maxStores;
  private final int guaranteedLines;
  private final double spuriousAbortChance;
  private final long seed;

  private HtmProfile(Builder builder) {
    this.lineBytes = builder.lineBytes;
    this.tracked = builder.tracked;
    this.written = builder.written;
    this.maxStores = builder.maxStores;
    this.guaranteedLines = builder.guaranteedLines;
    this.spuriousAbortChance = builder.spuriousAbortChance;
    this.seed = builder.seed;
  }

  /** Intel's Haswell: writes within an 8-way L1 of 32 KB, and reads within an L3 of 8 MB. */
  public static HtmProfile tsx() {
    return builder().build();
  }

  /** Sun's Rock: 32 stores, repeated ones included, and a 4-way L1 of 32 KB. */
  public static HtmProfile rock() {
    return builder().trackedLines(512, 4).writtenLines(32, 32).maxStores(32).build();
  }

  /** AMD's ASF with a buffer of 256 lines for reads and writes, of which four are guaranteed. */
  public static HtmProfile asf() {
    return builder().trackedLines(256, 256).writtenLines(256, 256).guaranteedLines(4).build();
  }

  /** Returns a builder that starts as {@link #tsx}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that starts as this profile. */
  public Builder toBuilder() {
    return builder()
        .lineBytes(lineBytes)
        .trackedLines(tracked.lines(), tracked.ways())
        .writtenLines(written.lines(), written.ways())
        .maxStores(maxStores)
        .guaranteedLines(guaranteedLines)
        .spuriousAborts(spuriousAbortChance, seed);
  }

  @Override
  public String toString() {
    return "lineBytes=%s, tracked=(%s), written=(%s), maxStores=%s, guaranteedLines=%s, spuriousAborts=(%s, seed %s)"
        .formatted(
            lineBytes, tracked, written, maxStores, guaranteedLines, spuriousAbortChance, seed);
  }

  int lineBytes() {
    return lineBytes;
  }

  Geometry tracked() {
    return tracked;
  }

  Geometry written() {
    return written;
  }

  int maxStores() {
    return maxStores;
  }

  int guaranteedLines() {
    return guaranteedLines;
  }

  double spuriousAbortChance() {
    return spuriousAbortChance;
  }

  long seed() {
    return seed;
  }

  static void requireAtLeast(int least, int value, String name) {
    if (value < least) {
      throw new IllegalArgumentException(name + " must be at least " + least + ", not " + value);
    }
  }

  /** Each method throws {@link IllegalArgumentException}, naming the setting, for nonsense. */
  public static final class Builder {
    private int lineBytes = 64;
    private Geometry tracked = new Geometry(131_072, 16);
    private Geometry written = new Geometry(512, 8);
    private int maxStores = Integer.MAX_VALUE;
    private int guaranteedLines;
    private double spuriousAbortChance;
    private long seed;

    private Builder() {}

    /** Sets the size of a line: a power of two, and room for a {@code long} at least. */
    public Builder lineBytes(int bytes) {
      if (bytes < Long.BYTES || Integer.bitCount(bytes) != 1) {
        throw new IllegalArgumentException("lineBytes must be a power of two from 8, not " + bytes);
      }
      lineBytes = bytes;
      return this;
    }

    /** Sets the cache that must hold every line read or written; {@code ways} divides its size. */
    public Builder trackedLines(int lines, int ways) {
      tracked = geometry("trackedLines", lines, ways);
      return this;
    }

    /** Sets the cache that must also hold every line written; {@code ways} divides its size. */
    public Builder writtenLines(int lines, int ways) {
      written = geometry("writtenLines", lines, ways);
      return this;
    }

    /** Sets how many stores fit, counting repeated ones each time. */
    public Builder maxStores(int stores) {
      requireAtLeast(0, stores, "maxStores");
      maxStores = stores;
      return this;
    }

    /** Sets how many lines a transaction may touch and still meet no overflow or spurious abort. */
    public Builder guaranteedLines(int lines) {
      requireAtLeast(0, lines, "guaranteedLines");
      guaranteedLines = lines;
      return this;
    }

    /**
     * Makes each access abort with the given chance and a status of 0, as an interrupt would. One
     * seed gives the same aborts to the same series of transactions.
     */
    public Builder spuriousAborts(double chance, long randomSeed) {
      if (Double.isNaN(chance) || chance < 0 || chance > 1) {
        throw new IllegalArgumentException("spuriousAborts must be from 0 to 1, not " + chance);
      }
      spuriousAbortChance = chance;
      seed = randomSeed;
      return this;
    }

    /** Returns the profile, unless its settings contradict each other. */
    public HtmProfile build() {
      if (written.lines() > tracked.lines()) {
        throw new IllegalArgumentException(
            "writtenLines (" + written + ") exceeds trackedLines (" + tracked + ")");
      }
      if (guaranteedLines > Math.min(tracked.ways(), written.ways())) {
        throw new IllegalArgumentException(
            "guaranteedLines exceeds the ways of a cache, and all may fall in one set");
      }
      if (guaranteedLines > 0 && maxStores != Integer.MAX_VALUE) {
        throw new IllegalArgumentException(
            "guaranteedLines cannot be kept with maxStores, which one line can use up");
      }
      return new HtmProfile(this);
    }

    private static Geometry geometry(String name, int lines, int ways) {
      if (lines < 1 || ways < 1 || lines % ways != 0) {
        throw new IllegalArgumentException(
            name + " must be a positive multiple of its ways, not " + lines + " and " + ways);
      }
      return new Geometry(lines, ways);
    }
  }
}
