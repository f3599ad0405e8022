package io.txsync.htm.sim;

import io.txsync.htm.sim.line.Design;
import io.txsync.htm.sim.line.Design.Geometry;
import io.txsync.htm.sim.machine.Machine;
import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.contention.StandardManager;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * The limits and the conflict rules of simulated hardware, for a {@link CacheLineHtm} or one of the
 * {@link HybridEngines}. Immutable.
 *
 * <pre>{@code
 * HtmProfile flaky = HtmProfile.tsx().toBuilder().spuriousAborts(0.01, 42).build();
 * }</pre>
 */
public final class HtmProfile {
  /** More lines than a transaction can touch before its timer interrupt. */
  private static final int UNBOUNDED = 1 << 30;

  private final Design design;

  private HtmProfile(Design design) {
    this.design = design;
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

  /**
   * Rochester's FlexTM: no limit on size, signatures of 2,048 bits, and lazy detection in which the
   * committer wins. Its point is that software chooses the last two; see {@link #toBuilder}.
   */
  public static HtmProfile flexTm() {
    return builder()
        .trackedLines(UNBOUNDED, UNBOUNDED)
        .writtenLines(UNBOUNDED, UNBOUNDED)
        .signatureBits(2048)
        .conflictDetection(ConflictDetection.LAZY)
        .contentionManager(StandardManager.COMMITTER_WINS)
        .build();
  }

  /** Returns the profile of a simulated machine's cores. */
  public static HtmProfile of(Machine machine) {
    return switch (machine.htm()) {
      case TSX -> tsx();
      case ROCK -> rock();
      case ASF -> asf();
      case FLEX_TM -> flexTm();
    };
  }

  /** Returns a builder that starts as {@link #tsx}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that starts as this profile. */
  public Builder toBuilder() {
    return builder()
        .lineBytes(design.lineBytes())
        .trackedLines(design.tracked().lines(), design.tracked().ways())
        .writtenLines(design.written().lines(), design.written().ways())
        .maxStores(design.maxStores())
        .guaranteedLines(design.guaranteedLines())
        .spuriousAborts(design.spuriousAbortChance(), design.seed())
        .signatureBits(design.signatureBits())
        .conflictDetection(design.detection())
        .contentionManager(design.managers());
  }

  @Override
  public String toString() {
    return design.toString();
  }

  Design design() {
    return design;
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
    private int signatureBits;
    private ConflictDetection detection = ConflictDetection.EAGER;
    private Supplier<? extends ContentionManager> managers = StandardManager.REQUESTER_WINS;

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

    /**
     * Sets how many lines a transaction may touch and still meet no overflow or spurious abort. A
     * context switch still can abort it.
     */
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

    /**
     * Finds conflicts through Bloom filters of the given size, a power of two from 64, which also
     * report some that are not there. 0 finds them exactly.
     */
    public Builder signatureBits(int bits) {
      if (bits != 0 && (bits < Long.SIZE || Integer.bitCount(bits) != 1)) {
        throw new IllegalArgumentException(
            "signatureBits must be 0 or a power of two from 64, not " + bits);
      }
      signatureBits = bits;
      return this;
    }

    /** Sets when a conflict between two transactions is settled. */
    public Builder conflictDetection(ConflictDetection when) {
      detection = Objects.requireNonNull(when, "when");
      return this;
    }

    /** Sets what makes the manager that settles each thread's conflicts. */
    public Builder contentionManager(Supplier<? extends ContentionManager> factory) {
      managers = Objects.requireNonNull(factory, "factory");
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
      return new HtmProfile(
          new Design(
              lineBytes,
              tracked,
              written,
              maxStores,
              guaranteedLines,
              spuriousAbortChance,
              seed,
              signatureBits,
              detection,
              managers));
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
