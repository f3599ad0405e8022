package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.hooks.Hooks;
import io.txsync.htm.sim.machine.hooks.Resident;
import java.lang.reflect.Array;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives objects their lines and their identity hash codes. An object has one line to itself,
 * whatever its size, and an array starts at a line and is packed.
 */
final class Heap {
  /** The lines of an array, which are made when first needed, or of an object of the JDK's. */
  @SuppressWarnings("ArrayRecordComponent") // it is never compared
  private record Block(int address, @Nullable Line[] lines) {}

  private final Caches caches;
  private final SplittableRandom hashes;
  private final IdentityHashMap<Object, Block> blocks = new IdentityHashMap<>();
  private final IdentityHashMap<Object, Integer> identities = new IdentityHashMap<>();
  private int nextAddress;

  Heap(Caches caches, SplittableRandom hashes) {
    this.caches = caches;
    this.hashes = hashes;
  }

  /** Makes the lines of an object of the set-up, and leaves them in the shared caches. */
  void preload(Object object) {
    for (int i = 0, count = linesIn(object); i < count; i++) {
      Line line = Objects.requireNonNull(lineOf(object, (long) i * Machine.LINE_BYTES));
      line.usedBySeveral = true;
      caches.preload(line);
    }
    if (object.getClass().getName().startsWith("[[")) {
      Stream.of((Object[]) object).filter(Objects::nonNull).forEach(this::preload);
    }
  }

  /** Returns null for an offset outside an array, which the access itself will reject. */
  @Nullable Line lineOf(Object object, long offset) {
    if (object instanceof Resident resident) {
      if (resident.simulatedLine == null) {
        resident.simulatedLine = new Line(reserve(1));
      }
      return (Line) resident.simulatedLine;
    }
    Block block = blocks.get(object);
    if (block == null) {
      int count = linesIn(object);
      block = new Block(reserve(count), new Line[count]);
      blocks.put(object, block);
    }
    if (offset < 0 || offset / Machine.LINE_BYTES >= block.lines().length) {
      return null;
    }
    int index = (int) (offset / Machine.LINE_BYTES);
    if (block.lines()[index] == null) {
      block.lines()[index] = new Line(block.address() + index);
    }
    return block.lines()[index];
  }

  int identityOf(Object object) {
    if (!(object instanceof Resident resident)) {
      return identities.computeIfAbsent(object, unused -> newHash());
    }
    if (resident.simulatedIdentity == 0) {
      resident.simulatedIdentity = newHash();
    }
    return resident.simulatedIdentity;
  }

  private int newHash() {
    return hashes.nextInt(1, Integer.MAX_VALUE);
  }

  /** An address only chooses a set, so it may start again from 0. */
  private int reserve(int lines) {
    int address = nextAddress > Integer.MAX_VALUE - lines ? 0 : nextAddress;
    nextAddress = address + lines;
    return address;
  }

  private static int linesIn(Object object) {
    long bytes = (long) lengthOf(object) * Hooks.elementBytes(object);
    return (int) Math.max(1, (bytes + Machine.LINE_BYTES - 1) / Machine.LINE_BYTES);
  }

  private static int lengthOf(Object object) {
    if (object instanceof AtomicReferenceArray<?> array) {
      return array.length();
    }
    if (object instanceof AtomicLongArray array) {
      return array.length();
    }
    if (object instanceof AtomicIntegerArray array) {
      return array.length();
    }
    return object.getClass().isArray() ? Array.getLength(object) : 0;
  }
}
