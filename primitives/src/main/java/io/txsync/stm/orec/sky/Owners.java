package io.txsync.stm.orec.sky;

import io.txsync.internal.Threads;
import io.txsync.stm.engine.Protocol;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The slots of {@link Owner}s. Each is made when it is first needed. */
final class Owners {
  /** Threads start their search among the first so many, so a million virtual ones share a few. */
  private static final int HOME_SLOTS = 256;

  private final AtomicReferenceArray<@Nullable Owner> slots =
      new AtomicReferenceArray<>(Orec.SLOTS);

  /** The slot that an owned record names. */
  Owner of(long word) {
    return Objects.requireNonNull(slots.get(Orec.slotOf(word)));
  }

  /** Takes a free slot, and waits if a quarter of a million writers have them all. */
  Owner claim(int state) {
    int home = Threads.id(Thread.currentThread()) % HOME_SLOTS;
    for (int round = 0; ; round = Protocol.idle(round)) {
      for (int slot = home; slot < Orec.SLOTS; slot++) {
        Owner owner = at(slot);
        if (owner.tryClaim(state)) {
          return owner;
        }
      }
    }
  }

  private Owner at(int slot) {
    if (slots.get(slot) == null) {
      slots.compareAndSet(slot, null, new Owner(slot));
    }
    return Objects.requireNonNull(slots.get(slot));
  }
}
