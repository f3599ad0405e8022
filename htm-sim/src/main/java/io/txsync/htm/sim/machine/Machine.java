package io.txsync.htm.sim.machine;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The description of a simulated machine. Immutable.
 *
 * <p>Each core has a private cache, and each chip a shared one. The presets take their sizes from
 * the papers and the vendors, and their latencies are round, typical figures.
 *
 * <pre>{@code
 * Machine slowLinks = Machine.t5440().with(Machine.Cost.REMOTE, 600);
 * }</pre>
 */
public final class Machine {
  /** The most cores that a run can have. */
  public static final int MAX_CORES = 256;

  /** The size of a cache line. */
  static final int LINE_BYTES = 64;

  /** Each thing that takes time, in cycles. */
  public enum Cost {
    /** An access that hits in the private cache. */
    HIT,

    /** A miss that the chip's shared cache serves. */
    SHARED_CACHE,

    /** A miss that takes the line from another core of the chip. One line's do not overlap. */
    TRANSFER,

    /** The same from another chip. */
    REMOTE,

    /** A miss that goes to memory. */
    MEMORY,

    /** What an atomic update, a volatile store or a full fence adds. */
    ATOMIC,

    /** Beginning a hardware transaction and committing it. */
    TRANSACTION,

    /** Recovering from a hardware abort. */
    ABORT,

    /** {@code Thread.onSpinWait}. */
    PAUSE,

    /** Reading the clock. */
    CLOCK,

    /** A yield, or the caller's share of parking or unparking. */
    SYSTEM_CALL,

    /** From an unpark or the end of a timeout until the thread runs. */
    WAKE_UP
  }

  /** Which {@code HtmProfile} the cores have. */
  public enum HtmKind {
    TSX,
    ROCK,
    ASF,
    FLEX_TM
  }

  /** The size of a set-associative cache. */
  public record Cache(int kilobytes, int ways) {
    /** Throws {@link IllegalArgumentException} unless that is a positive, whole number of sets. */
    public Cache {
      if (kilobytes < 1 || kilobytes > (1 << 20) || ways < 1 || (kilobytes * 16) % ways != 0) {
        throw new IllegalArgumentException(
            "a cache of " + kilobytes + " KB cannot have " + ways + " ways");
      }
    }

    int sets() {
      return kilobytes * (1024 / LINE_BYTES) / ways;
    }
  }

  private final String name;
  private final HtmKind htm;
  private final int megahertz;

  // Each of these is set only in a copy that has not been handed out yet.
  private int coresPerChip;
  private int storeOverlap = 1;
  private Cache privateCache;
  private Cache sharedCache;
  private final Map<Cost, Integer> costs = new EnumMap<>(Cost.class);

  private Machine(
      String name, HtmKind htm, int megahertz, int coresPerChip, Cache own, Cache shared) {
    this.name = name;
    this.htm = htm;
    this.megahertz = megahertz;
    this.coresPerChip = coresPerChip;
    this.privateCache = own;
    this.sharedCache = shared;
  }

  /** The Xeon E5-2697 v4 of the AAHTM paper: 18 cores to a chip, out of order, with TSX. */
  public static Machine broadwell() {
    return new Machine("broadwell", HtmKind.TSX, 2300, 18, new Cache(256, 8), new Cache(46080, 20))
        .misses(1, 50, 100, 300, 200)
        .instructions(20, 45, 150)
        .withStoreOverlap(4);
  }

  /** Sun's Rock, of the Hybrid NOrec paper: 16 cores on a chip. */
  public static Machine rock() {
    return new Machine("rock", HtmKind.ROCK, 1500, 16, new Cache(32, 4), new Cache(2048, 8))
        .misses(1, 40, 50, 300, 250)
        .instructions(40, 30, 100);
  }

  /** The simulated AMD machine of the Hybrid NOrec paper: 8 cores on a chip, with ASF. */
  public static Machine asf() {
    return new Machine("asf", HtmKind.ASF, 2200, 8, new Cache(512, 16), new Cache(2048, 16))
        .misses(1, 50, 100, 300, 210)
        .instructions(20, 30, 100)
        .withStoreOverlap(4);
  }

  /**
   * The Sun T5440 of the SkySTM paper. Each of its 64 hardware threads to a chip is a slow core
   * here. It had no HTM, and is lent Rock's.
   */
  public static Machine t5440() {
    return new Machine("t5440", HtmKind.ROCK, 1400, 64, new Cache(8, 4), new Cache(4096, 16))
        .misses(4, 25, 25, 300, 250)
        .instructions(25, 30, 100);
  }

  /** The simulated machine of the Refereeing paper: 16 in-order cores on a chip, with FlexTM. */
  public static Machine flexTm() {
    return new Machine("flextm", HtmKind.FLEX_TM, 1200, 16, new Cache(32, 2), new Cache(8192, 8))
        .misses(1, 20, 40, 300, 250)
        .instructions(10, 30, 50);
  }

  /** Returns the five presets. */
  public static List<Machine> presets() {
    return List.of(broadwell(), rock(), asf(), t5440(), flexTm());
  }

  /**
   * Returns this machine with one cost changed.
   *
   * @throws IllegalArgumentException if {@code cycles} is less than 1
   */
  public Machine with(Cost cost, int cycles) {
    Machine copy = copy();
    copy.costs.put(Objects.requireNonNull(cost, "cost"), positive(cycles, "cycles"));
    return copy;
  }

  /** Returns this machine with other caches. */
  public Machine withCaches(Cache perCore, Cache perChip) {
    Machine copy = copy();
    copy.privateCache = Objects.requireNonNull(perCore, "perCore");
    copy.sharedCache = Objects.requireNonNull(perChip, "perChip");
    return copy;
  }

  /**
   * Returns this machine with chips of another size. A run fills one chip after another.
   *
   * @throws IllegalArgumentException if {@code cores} is less than 1
   */
  public Machine withCoresPerChip(int cores) {
    Machine copy = copy();
    copy.coresPerChip = positive(cores, "cores");
    return copy;
  }

  /**
   * Returns this machine with a store buffer that overlaps so many misses. Loads never overlap.
   *
   * @throws IllegalArgumentException if {@code misses} is less than 1
   */
  Machine withStoreOverlap(int misses) {
    Machine copy = copy();
    copy.storeOverlap = positive(misses, "misses");
    return copy;
  }

  /** Returns the name of the preset that this is, or was made from. */
  public String name() {
    return name;
  }

  /** Returns the kind of its hardware transactions. */
  public HtmKind htm() {
    return htm;
  }

  /** Returns a cost in cycles. */
  int cost(Cost cost) {
    return Objects.requireNonNull(costs.get(cost), "cost");
  }

  /** Returns the clock rate, by which {@code System.nanoTime} follows the cycles. */
  public int megahertz() {
    return megahertz;
  }

  /** Returns how many cores share a chip. */
  int coresPerChip() {
    return coresPerChip;
  }

  @Override
  public String toString() {
    return "%s[%s MHz, coresPerChip=%s, private=%s, shared=%s, storeOverlap=%s, %s]"
        .formatted(name, megahertz, coresPerChip, privateCache, sharedCache, storeOverlap, costs);
  }

  Cache privateCache() {
    return privateCache;
  }

  Cache sharedCache() {
    return sharedCache;
  }

  int storeOverlap() {
    return storeOverlap;
  }

  private Machine misses(int hit, int shared, int transfer, int remote, int memory) {
    return with(Cost.HIT, hit)
        .with(Cost.SHARED_CACHE, shared)
        .with(Cost.TRANSFER, transfer)
        .with(Cost.REMOTE, remote)
        .with(Cost.MEMORY, memory);
  }

  /** The operating system is the same on all: 0.3 microseconds for a call, and 5 to wake up. */
  private Machine instructions(int atomic, int transaction, int abort) {
    return with(Cost.ATOMIC, atomic)
        .with(Cost.TRANSACTION, transaction)
        .with(Cost.ABORT, abort)
        .with(Cost.PAUSE, 10)
        .with(Cost.CLOCK, 40)
        .with(Cost.SYSTEM_CALL, megahertz * 3 / 10)
        .with(Cost.WAKE_UP, megahertz * 5);
  }

  private Machine copy() {
    Machine copy = new Machine(name, htm, megahertz, coresPerChip, privateCache, sharedCache);
    copy.storeOverlap = storeOverlap;
    copy.costs.putAll(costs);
    return copy;
  }

  private static int positive(int value, String name) {
    if (value < 1) {
      throw new IllegalArgumentException(name + " must be at least 1, not " + value);
    }
    return value;
  }
}
