package io.txsync.stm.orec.tl2;

import static io.txsync.stm.orec.tl2.Tl2Engine.isLocked;
import static io.txsync.stm.orec.tl2.Tl2Engine.timeOf;

import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.Words;
import io.txsync.stm.engine.WriteLog;
import io.txsync.stm.orec.LockSet;
import io.txsync.stm.orec.Orecs;
import java.lang.invoke.VarHandle;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A TL2 transaction. It sees memory as it was when it began, and aborts on meeting a later write.
 * It locks what it writes at the commit, takes a time, and checks that its reads are still current.
 */
sealed class Tl2Protocol extends Protocol permits OrdProtocol {
  /** One GV6 commit in this many advances the clock, as in the paper. */
  private static final int GV6_PERIOD = 32;

  /** A running committer is gone within these rounds of back-off; two could wait for each other. */
  private static final int LOCK_ROUNDS = 6;

  /** Misses on a record and on the clock: some 64 cached reads. */
  private static final int RESTART_COST = 64;

  final Tl2Engine engine;
  private final Words orecs;
  private final Memory memory;

  /** The locked records, each with the word that it had before. */
  private final LockSet locks = new LockSet();

  long readTime;

  /** The time of the commit, once the writes are in memory; until then 0. */
  private long storedAt;

  private boolean irrevocable;

  Tl2Protocol(TransactionContext transaction, Tl2Engine engine) {
    super(transaction);
    this.engine = engine;
    this.orecs = engine.orecs;
    this.memory = engine.memory;
  }

  @Override
  public void begin(Class<?> site) {
    readTime = engine.clock.get();
  }

  @Override
  public final long loadBits(Location location, int index) {
    int orec = Orecs.of(location, index);
    while (true) {
      long word = admit(orec);
      long bits = memory.loadBits(location, index);
      if (accepts(orec, word)) {
        return bits;
      }
    }
  }

  @Override
  public final @Nullable Object loadRef(Location location, int index) {
    int orec = Orecs.of(location, index);
    while (true) {
      long word = admit(orec);
      Object ref = memory.loadRef(location, index);
      if (accepts(orec, word)) {
        return ref;
      }
    }
  }

  @Override
  public final void commit() {
    WriteLog writes = transaction.writeLog();
    if (writes.size() == 0) {
      return; // it takes effect at its read time
    }
    transaction.abortIfShutOut(); // so as not to get in that one's way
    for (int i = 0; i < writes.size(); i++) {
      lock(Orecs.of(writes, i));
    }
    transaction.abortIfShutOut(); // one that comes after this finds the locks
    long writeTime = takeTime();
    VarHandle.storeStoreFence(); // no data store may become visible before the locks
    memory.store(writes);
    storedAt = writeTime;
    try {
      end(null);
    } catch (StackOverflowError noRoom) {
      // The commit stands, and the next call will finish this.
    }
  }

  /** A writer that has not given way holds its locks already, so every later load waits for it. */
  @Override
  public final void excludeWriters() {
    validate();
    irrevocable = true;
  }

  @Override
  public final void validate() {
    if (irrevocable) {
      return;
    }
    WordLog reads = transaction.readLog();
    for (int i = 0; i < reads.size(); i++) {
      int orec = Orecs.of(reads, i);
      long word = orecs.get(orec);
      if (isMine(orec, word)) {
        word = locks.noteAt((int) timeOf(word));
      }
      if (!isVisible(word)) {
        throw lostTo(orec, word);
      }
    }
  }

  @Override
  public void end(@Nullable Event abortCause) {
    while (locks.size() > 0) {
      int last = locks.size() - 1;
      orecs.setRelease(locks.orecAt(last), storedAt == 0 ? locks.noteAt(last) : storedAt << 1);
      locks.pop();
    }
    locks.reset();
    storedAt = 0;
    irrevocable = false;
  }

  /** With every lock held, returns the time of the commit, at which the reads are current. */
  long takeTime() {
    long now = engine.clock.get();
    boolean advances =
        engine.variant == Tl2Engine.Variant.GV4
            || (engine.variant == Tl2Engine.Variant.GV6
                && ThreadLocalRandom.current().nextInt(GV6_PERIOD) == 0);
    // If this fails, a rival has advanced the clock since the locks were taken, which is as good.
    boolean advanced = advances && engine.clock.compareAndSet(now, now + 1);
    // Only under GV4 does a clock that has stood still show that nobody has committed.
    if (!(advanced && now == readTime && engine.variant == Tl2Engine.Variant.GV4)) {
      validate();
    }
    return now + 1;
  }

  /** Whether the value loaded since the record was {@code word} may be used. */
  boolean accepts(int orec, long word) {
    return engine.validate(orec, word);
  }

  /** Returns the record's word, if what it covers may be read. */
  private long admit(int orec) {
    long word = orecs.get(orec);
    return isVisible(word) ? word : admitSlowly(orec, word);
  }

  /** An attempt that has read nothing has nothing to lose, and starts again without unwinding. */
  private long admitSlowly(int orec, long seen) {
    if (irrevocable) {
      return engine.awaitUnlocked(orec);
    }
    if (transaction.readLog().size() != 0) {
      throw lostTo(orec, seen);
    }
    long word;
    do {
      transaction.recordDelay(RESTART_COST);
      engine.advanceClockTo(timeOf(engine.awaitUnlocked(orec)));
      readTime = engine.clock.get();
      word = orecs.get(orec); // again: under GV5, two commits can leave the same word
    } while (!isVisible(word));
    return word;
  }

  private boolean isVisible(long word) {
    return !isLocked(word) && timeOf(word) <= readTime;
  }

  /** No other holder's word can point at this record in our own list. */
  private boolean isMine(int orec, long word) {
    return isLocked(word)
        && timeOf(word) < locks.size()
        && locks.orecAt((int) timeOf(word)) == orec;
  }

  private void lock(int orec) {
    locks.makeRoom();
    for (int round = 0; round < LOCK_ROUNDS || irrevocable; round = idle(round)) {
      long word = orecs.get(orec);
      if (isMine(orec, word)) {
        return;
      }
      if (!isLocked(word) && orecs.compareAndSet(orec, word, (long) locks.size() << 1 | 1)) {
        locks.push(orec, word);
        return;
      }
    }
    throw transaction.abortOver(orec);
  }

  /** Makes sure that the next attempt can read the record. */
  private Error lostTo(int orec, long word) {
    if (!isLocked(word)) {
      engine.advanceClockTo(timeOf(word));
    }
    return transaction.abortOver(orec);
  }
}
