package io.txsync.stm.standin;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Sum;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the agent compiles into its scouts in place of the methods of the classes that name this one
 * as their {@link io.txsync.internal.spi.StandIns}. Nothing calls these as they are.
 *
 * <p>A compiled scout buffers every store and contains every failure by itself. So it can go
 * straight to a cell's storage, and needs neither a transaction nor the engine's metadata.
 */
public final class AgentStandIns {
  private AgentStandIns() {}

  static long readBits(Location location, int index) {
    return RawMemory.loadBits(location, index);
  }

  static @Nullable Object readRef(Location location, int index) {
    return RawMemory.loadRef(location, index);
  }

  static @Nullable Object tryReadVia(Location.OfRef root, Location.OfRefs array, int index) {
    return readRef(array, index);
  }

  static @Nullable Object tryReadViaOutsideTransaction(
      Location.OfRef root, Location.OfRefs array, int index) {
    return readRef(array, index);
  }

  static void readRefs(Location.OfRefs array, int from, @Nullable Object[] into, int count) {
    for (int i = 0; i < count; i++) {
      into[i] = readRef(array, from + i);
    }
  }

  static @Nullable Object readRefUnlogged(Location location, int index) {
    return readRef(location, index);
  }

  /** A scout revokes no bias, so it would go on loading from a table that it has replaced. */
  static boolean allowsBareLoad(boolean isExact) {
    return false;
  }

  static boolean allowsUnloggedAccess() {
    return true;
  }

  static @Nullable Object keptEdit() {
    return null;
  }

  static void keepEdit(Object edit) {}

  static @Nullable Object idleDescriptor() {
    return null;
  }

  static @Nullable Object keptUpdate(Object descriptor) {
    return null;
  }

  static boolean ownsEveryRead() {
    return true;
  }

  /** A scout stores nothing, so it need not wait for a reserved key. */
  static void declare(Object intent) {}

  static long estimate(Location location, int index) {
    return readBits(location, index);
  }

  static long stampOf(Location location, int index) {
    return 0;
  }

  static long stampToWrite(Location location, int index) {
    return 0;
  }

  static boolean validate(Location location, int index, long stamp) {
    return true;
  }

  static boolean tryWrite(Location location, int index, long stamp, BooleanSupplier stores) {
    return stores.getAsBoolean();
  }

  static boolean hasPartitionLocks() {
    return false;
  }

  static boolean isInSnapshot() {
    return false;
  }

  static boolean beginTimedWrite(long nanos) {
    return true;
  }

  static boolean isBelow(Location location, int index, long limit) {
    return readBits(location, index) < limit;
  }

  static void add(Location location, int index, Sum sum, long amount) {
    writeBits(location, index, sum.of(readBits(location, index), amount));
  }

  static void writeBits(Location location, int index, long bits) {
    RawMemory.store(location, index, bits, null);
  }

  static void writeRef(Location location, int index, @Nullable Object ref) {
    RawMemory.store(location, index, 0, ref);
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

  static <T extends @Nullable Object> T run(Callable<T> body, @Nullable Object lock)
      throws Exception {
    return body.call();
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
