package io.txsync.stm.parts;

import io.txsync.internal.Threads;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Reservations that are a number in an array, in the manner of thin locks. Storing a reference
 * there would cost a {@code merge} a tenth of its time, for the fence in G1's write barrier.
 *
 * <pre>
 * bits   meaning
 * 63-32  the key's hash
 * 31-11  how many calls have had the place before
 * 10-1   the call's place in a registry of the whole process
 * 0      pinned: another may know the call, so it is not reused
 * </pre>
 *
 * <p>A free word is zero. Whoever wants to keep a reservation, or to read its key, first pins it.
 * The count tells a word from those of the place's next two million calls.
 */
final class ThinReservations {
  /** The {@link Reservation#id} of one that cannot be thin. */
  static final int NO_ID = 0;

  private static final int PINNED = 1;

  /** A thread whose place is taken does without. */
  private static final int PLACES = 1024;

  private static final int NEXT_USE = 2 * PLACES;

  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle PLACE = MethodHandles.arrayElementVarHandle(Registration[].class);
  private static final @Nullable Registration[] REGISTRY = new Registration[PLACES];

  /** Weak, since a call holds the user's objects. Its thread holds it while it runs. */
  private static final class Registration extends WeakReference<KeyUpdate<?, ?>> {
    final int id;

    Registration(KeyUpdate<?, ?> update, int id) {
      super(update);
      this.id = id;
    }
  }

  private ThinReservations() {}

  /** Gives a new call of this thread's an id, unless another that may be in use has its place. */
  static void register(KeyUpdate<?, ?> update) {
    update.wantsId = false;
    int place = Threads.id(update.owner) % PLACES;
    Registration last = (Registration) PLACE.getAcquire(REGISTRY, place);
    KeyUpdate<?, ?> previous = last == null ? null : last.get();
    if (previous != null) {
      if (previous.owner != update.owner || previous.needsRelease || previous.isReserving) {
        return;
      }
      previous.isSpare = false;
    }
    int id = last == null ? NEXT_USE + 2 * place : last.id + NEXT_USE;
    if (id == NO_ID) {
      id = NEXT_USE; // the count has wrapped
    }
    if (PLACE.compareAndSet(REGISTRY, place, last, new Registration(update, id))) {
      update.id = id;
    }
  }

  /** The word that stands for a reservation while it is not pinned. */
  static long wordOf(Reservation reservation) {
    return wordOf(reservation.hash, reservation.id);
  }

  static long wordOf(int hash, int id) {
    return ((long) hash << Integer.SIZE) | Integer.toUnsignedLong(id);
  }

  static boolean tryAdd(long[] words, int index, long word) {
    return WORD.compareAndSet(words, index, 0L, word);
  }

  /** Succeeds only if no other has come to know the reservation. */
  static boolean tryRemoveUnpinned(long[] words, int index, long word) {
    return WORD.compareAndSet(words, index, word, 0L);
  }

  static void removePinned(long[] words, int index, long word) {
    WORD.compareAndSet(words, index, word | PINNED, 0L);
  }

  /** A volatile read. */
  static long wordAt(long[] words, int index) {
    return (long) WORD.getVolatile(words, index);
  }

  /** Whether the word is another key's, or that of a function which has been found to be slow. */
  static boolean isWorthNoPause(long[] words, int index, int hash) {
    long word = wordAt(words, index);
    return word != 0 && ((word & PINNED) != 0 || !hasHash(word, hash));
  }

  static boolean hasHash(long word, int hash) {
    return word != 0 && (int) (word >>> Integer.SIZE) == hash;
  }

  static boolean standsFor(long word, Reservation reservation) {
    return reservation.id != NO_ID && (word & ~PINNED) == wordOf(reservation);
  }

  /** Returns the reservation at {@code index}, which is never reused from then on. */
  static @Nullable Reservation pin(long[] words, int index) {
    for (long word; (word = wordAt(words, index)) != 0; ) {
      if ((word & PINNED) != 0 || WORD.compareAndSet(words, index, word, word | PINNED)) {
        int id = (int) word & ~PINNED;
        Registration found = (Registration) PLACE.getAcquire(REGISTRY, (id >>> 1) % PLACES);
        Reservation reservation = found.id == id ? found.get() : null;
        if (reservation != null) {
          return reservation;
        }
        removePinned(words, index, word); // it has just ended, or was abandoned and collected
      }
    }
    return null;
  }
}
