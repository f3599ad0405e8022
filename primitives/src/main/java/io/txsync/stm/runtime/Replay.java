package io.txsync.stm.runtime;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.runtime.LookUps.LookUp;
import java.util.List;

/**
 * Gives a function's attempt a fresh start with its protocol, without running the function again.
 * It repeats the function's reads, and aborts if one goes otherwise.
 */
final class Replay {
  /** A replay takes microseconds, so only a stream of commits to what it reads spoils this many. */
  static final int MAX_TRIES = 8;

  private final Transaction transaction;
  private final ValueLog earlier = new ValueLog();
  private final List<LookUp> lookUps;

  /** Whether the words of a look-up say nothing of its result, though they are unchanged. */
  private final boolean repeatsEveryLookUp;

  private boolean hasRepeatedLookUp;

  private Replay(Transaction transaction, FunctionCall<?> call, int count) {
    this.transaction = transaction;
    this.lookUps = call.lookUps == null ? List.of() : call.lookUps.made;
    this.repeatsEveryLookUp = call.foreignWrites != null && call.foreignWrites.hasRestructured;
    for (int i = 0; i < count; i++) {
      LogEntry read = transaction.reads.get(i);
      earlier.append(read.location, read.index, read.bits, read.ref);
    }
  }

  /** Replaces the read log with a replay of its first {@code count} entries, or aborts. */
  static void run(Transaction transaction, FunctionCall<?> call, int count) {
    FunctionCall<?> running = transaction.function;
    transaction.function = null; // these reads are the library's own
    boolean replayed = false;
    try {
      replayed = new Replay(transaction, call, count).runWithRetries(call);
    } finally {
      transaction.function = running;
      if (!replayed && transaction.abortCause == null) { // even if stack or heap has run out
        transaction.abortCause = Event.CONFLICT;
      }
    }
    if (!replayed) {
      throw transaction.abort();
    }
  }

  private boolean runWithRetries(FunctionCall<?> call) {
    call.lookUps = new LookUps(); // even if this fails, a look-up in progress must see the change
    for (int tries = 1; ; tries++) {
      transaction.abortCause = Event.CONFLICT;
      transaction.end();
      transaction.reads.clear();
      transaction.abortCause = null;
      try {
        return runOnce(call);
      } catch (AbortSignal signal) {
        if (transaction.abortCause != Event.CONFLICT || tries == MAX_TRIES) {
          throw signal;
        }
        Backoff.randomPause(tries);
      }
    }
  }

  private boolean runOnce(FunctionCall<?> call) {
    Protocol protocol = transaction.protocol;
    protocol.begin(FunctionCall.class);
    LookUps repeated = new LookUps();
    int position = 0;
    for (LookUp lookUp : lookUps) {
      if (!repeatWords(position, lookUp.from())) {
        return false;
      }
      int from = transaction.reads.size();
      if (!repeat(lookUp)) {
        return false;
      }
      repeated.made.add(lookUp.at(from, transaction.reads.size()));
      position = lookUp.to();
    }
    if (!repeatWords(position, earlier.size())) {
      return false;
    }
    for (LogEntry write = transaction.writes.first(); write.isUsed(); write = write.next) {
      protocol.beforeWrite(write.location, write.index);
    }
    call.lookUps = repeated;
    if (hasRepeatedLookUp && call.foreignWrites != null) {
      call.foreignWrites.afterReplay(transaction.reads.size());
    }
    return true;
  }

  private boolean repeat(LookUp lookUp) {
    boolean canSearch = !lookUp.isMapWritten().getAsBoolean();
    boolean isUnchanged = !(repeatsEveryLookUp && canSearch);
    for (int i = lookUp.from(); i < lookUp.to() && isUnchanged; i++) {
      isUnchanged = earlier.matchesMemoryAt(i);
    }
    if (isUnchanged) {
      if (!repeatWords(lookUp.from(), lookUp.to())) {
        throw transaction.abort(); // they have changed just now, so the next try searches
      }
      return true;
    }
    hasRepeatedLookUp = true;
    return canSearch && lookUp.search().get() == lookUp.result();
  }

  private boolean repeatWords(int from, int to) {
    for (int i = from; i < to; i++) {
      LogEntry read = earlier.get(i);
      // One of the two is the word's value, and the other is zero or null.
      long bits = transaction.protocol.loadBits(read.location, read.index);
      Object ref = transaction.protocol.loadRef(read.location, read.index);
      if (!read.agreesWith(bits, ref)) {
        return false;
      }
      transaction.reads.append(read.location, read.index, read.bits, read.ref);
    }
    return true;
  }
}
