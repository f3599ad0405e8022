package io.txsync.stm.engine;

import io.txsync.stm.engine.Location.OfBits;
import io.txsync.stm.engine.Location.OfNode;
import io.txsync.stm.engine.Location.OfSlots;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the agent compiles into its scouts in place of the methods of {@link Accesses}, {@link
 * Scouts}, {@link Splices}, {@link Tables} and {@link Transactions} that have the same signatures.
 * Nothing calls these as they are.
 *
 * <p>A compiled scout buffers every store and contains every failure by itself. So it can go
 * straight to a cell's storage, and needs neither a transaction nor the engine's metadata.
 */
final class AgentStandIns {
  private AgentStandIns() {}

  static long readBits(Location location, int index) {
    return location.loadBits(index);
  }

  static @Nullable Object readRef(Location location, int index) {
    return location.loadRef(index);
  }

  static @Nullable Object readSlot(OfSlots root, int hash) {
    return root.loadRef(0) instanceof OfSlots table ? table.loadRef(table.indexFor(hash)) : null;
  }

  static boolean tryReplaceSlot(
      OfSlots root,
      int hash,
      @Nullable Object expected,
      @Nullable Object contents,
      Location count,
      int change) {
    return false;
  }

  static boolean trySplice(long stamp, OfNode node, int loop, OfBits count) {
    return false;
  }

  static long startGlance() {
    return 0;
  }

  static boolean isUnchangedSince(long stamp) {
    return true;
  }

  static boolean isBelow(Location location, int index, long limit) {
    return readBits(location, index) < limit;
  }

  static void add(Location location, int index, Sum sum, long amount) {
    writeBits(location, index, sum.of(readBits(location, index), amount));
  }

  static void writeBits(Location location, int index, long bits) {
    location.store(index, bits, null);
  }

  static void writeRef(Location location, int index, @Nullable Object ref) {
    location.store(index, 0, ref);
  }

  static boolean compareAndWriteBits(Location location, int index, long expected, long bits) {
    boolean matches = readBits(location, index) == expected;
    if (matches) {
      writeBits(location, index, bits);
    }
    return matches;
  }

  static boolean compareAndWriteRef(
      Location location, int index, @Nullable Object expected, @Nullable Object ref) {
    boolean matches = readRef(location, index) == expected;
    if (matches) {
      writeRef(location, index, ref);
    }
    return matches;
  }

  /** For both "in a scout?" and "in a transaction?". */
  static boolean isActive() {
    return true;
  }

  static <T extends @Nullable Object> T run(Callable<T> body, @Nullable HeldLock lock)
      throws Exception {
    return body.call();
  }

  static <B, T extends @Nullable Object> T run(
      B body, Invoker<B, T> invoker, @Nullable HeldLock lock) throws Exception {
    return invoker.invoke(body);
  }

  /** A retry has no stand-in, and so ends the scout. */
  static <T extends @Nullable Object> T firstOf(
      Callable<? extends T> first, Callable<? extends T> second) throws Exception {
    return first.call();
  }

  /** No scout runs hooks. */
  static void addHook(Runnable hook, boolean onCommit) {}

  /** A scout starts no other. */
  static void run(Callable<?> scout, BooleanSupplier waitIsOver) {}

  /** A compiled scout counts its own steps. */
  static void checkpoint() {}
}
