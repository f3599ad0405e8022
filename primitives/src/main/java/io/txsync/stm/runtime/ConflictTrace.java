package io.txsync.stm.runtime;

import static io.txsync.stm.engine.TransactionContext.NO_OREC;

import io.txsync.internal.events.Flight;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.orec.Orecs;
import org.jspecify.annotations.Nullable;

/**
 * The search, for a flight recording, for the word that an attempt lost over and the code that
 * accessed it.
 *
 * <p>The logs do not say who made an access, and a node does not know its collection. But every
 * read before the guilty one still holds, so the rerun will most likely come to the same word by
 * the same path. The event waits for that, when the user's frame is on the stack.
 */
final class ConflictTrace {
  private final Flight.Conflict event;

  /** The ownership record that the engine blamed, or {@link NO_OREC}. */
  private final int orec;

  /** Null if the word is unknown, or the attempt was aborted before it could log it. */
  private @Nullable Location location;

  private int index;

  private ConflictTrace(Flight.Conflict event, int orec) {
    this.event = event;
    this.orec = orec;
  }

  /** Looks into an attempt that has ended, unless it met no conflict or no event is wanted. */
  static @Nullable ConflictTrace open(Transaction transaction, int orec) {
    ValueLog reads = transaction.reads;
    // Simulated hardware also aborts for reasons that are nobody's doing.
    if (transaction.abortCause != Event.CONFLICT
        && (transaction.abortCause != Event.HARDWARE_ABORT || reads.matchesMemory())) {
      return null;
    }
    Flight.Conflict event = Flight.conflict(reads.size(), transaction.writes.size());
    if (event == null) {
      return null;
    }
    ConflictTrace trace = new ConflictTrace(event, orec);
    if (!trace.findIn(reads) && orec != NO_OREC) {
      trace.findIn(transaction.writes);
    }
    return trace;
  }

  /** Whether the rerun has come to the word. */
  boolean concerns(Location accessed, int accessedIndex) {
    return location == null
        ? orec != NO_OREC && Orecs.of(accessed, accessedIndex) == orec
        : accessed == location && accessedIndex == index;
  }

  /** Records the conflict, from inside the rerun's access to the word. */
  void closeAt(Location accessed, int accessedIndex) {
    event.finish(accessed, accessedIndex, true);
  }

  /** Records a conflict whose word the rerun did not come to. */
  void close() {
    event.finish(location, index, false);
  }

  /** Finds the first word under the blamed record or, if there is none, the first stale one. */
  private boolean findIn(ValueLog log) {
    for (int i = 0; i < log.size(); i++) {
      if (orec == NO_OREC ? !log.matchesMemoryAt(i) : Orecs.of(log, i) == orec) {
        location = log.locationAt(i);
        index = log.indexAt(i);
        return true;
      }
    }
    return false;
  }
}
