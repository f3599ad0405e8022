package io.txsync.stm.orec.sky;

import io.txsync.internal.events.Flight;
import io.txsync.stm.contention.ContentionManager.Action;
import io.txsync.stm.contention.ContentionManager.Contender;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Words;
import io.txsync.stm.engine.WriteLog;
import io.txsync.stm.orec.Orecs;
import io.txsync.stm.orec.Referee;
import io.txsync.stm.orec.Referee.Clash;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A SkySTM transaction. */
final class SkyProtocol extends Protocol {
  /** Apart from its reads, a validation costs a miss on the counter: some 32 cached reads. */
  private static final int VALIDATION_COST = 32;

  /** Lost races for a record cost a miss each. An attempt that keeps losing them is starving. */
  private static final int RACE_COST = 32;

  private final SkyEngine engine;
  private final Words orecs;
  private final Memory memory;
  private final Referee referee;
  private final ReadSet reads;
  private final Ownerships ownerships;

  /** A value of the conflict counter at which every read was valid. */
  private long validAt;

  private boolean eager;
  private boolean irrevocable;
  private boolean committing;
  private boolean committed;

  // How long the present access has waited: at the manager's wish, and for a committer.
  private int stalls;
  private int round;

  SkyProtocol(TransactionContext transaction, SkyEngine engine) {
    super(transaction);
    this.engine = engine;
    this.orecs = engine.orecs;
    this.memory = engine.memory;
    this.referee = new Referee(engine.settings.managers());
    this.reads = new ReadSet(engine);
    this.ownerships = new Ownerships(engine);
  }

  /** An attempt that may come to nothing, or that nobody may abort, keeps out of readers' way. */
  @Override
  public void begin(Class<?> site) {
    if (!transaction.isScout()) {
      referee.begin();
    }
    eager = engine.settings.eager() && !transaction.isBestEffort() && !transaction.hasPriority();
    validAt = engine.conflicts.get();
  }

  @Override
  public long loadBits(Location location, int index) {
    openForReading(Orecs.of(location, index));
    long bits = memory.loadBits(location, index);
    validateQuickly();
    return bits;
  }

  @Override
  public @Nullable Object loadRef(Location location, int index) {
    openForReading(Orecs.of(location, index));
    Object ref = memory.loadRef(location, index);
    validateQuickly();
    return ref;
  }

  @Override
  public void beforeWrite(Location location, int index) {
    if (eager && transaction.isShutOut()) {
      eager = false; // it cannot commit for now, and should own nothing more meanwhile
    }
    if (eager) {
      acquire(Orecs.of(location, index));
    }
  }

  /**
   * The seven steps of the paper's section 5.1, but with the status changed before the validation.
   * The commit takes effect at that, so from then on a single read may not take the old value.
   */
  @Override
  public void commit() {
    referee.beforeCommit();
    WriteLog writes = transaction.writeLog();
    if (writes.size() == 0) {
      committed = true; // the reads were valid when the last of them was made
      return;
    }
    committing = true;
    transaction.abortIfShutOut();
    for (int i = 0; !eager && i < writes.size(); i++) {
      acquire(Orecs.of(writes, i));
    }
    transaction.abortIfShutOut(); // one that comes after this finds the records owned
    if (!irrevocable && !(ownerships.tryDecide(Owner.COMMITTING) && validateForCommit())) {
      throw lost();
    }
    ownerships.announceSteals(validAt); // for an irrevocable attempt; any other has done so
    VarHandle.storeStoreFence(); // no data store may become visible before the counter and status
    memory.store(writes);
    committed = true;
    try {
      release();
    } catch (StackOverflowError noRoom) {
      // The commit stands, and end() will finish this.
    }
  }

  private boolean validateForCommit() {
    boolean undisturbed = ownerships.announceSteals(validAt);
    return engine.settings.privatization()
        ? reads.validateAndRaise()
        : undisturbed || reads.isValid();
  }

  /**
   * A writer that has not given way owns its records already, so the reads are validated against
   * it, and later ones abort it or wait for it. What this attempt owns it gives back until its
   * commit, so that readers can go on.
   */
  @Override
  public void excludeWriters() {
    if (!reads.isValid() || !ownerships.tryDecide(Owner.ABORTED)) {
      throw lost();
    }
    ownerships.release(); // the caller has made sure of the stack for this
    eager = false;
    irrevocable = true;
  }

  @Override
  public void validate() {
    validateQuickly();
  }

  @Override
  public void end(@Nullable Event abortCause) {
    release();
    reads.depart();
    boolean tookEffect = committed;
    committed = false;
    committing = false;
    irrevocable = false;
    referee.end(tookEffect);
  }

  /** All the waiting comes before any release, or a proxy could use private data too early. */
  private void release() {
    reads.lower();
    if (committed && committing && engine.settings.privatization()) {
      ownerships.awaitCommitters();
    }
    committing = false;
    ownerships.release();
  }

  private void openForReading(int orec) {
    referee.countRead();
    long word = orecs.get(orec);
    if (Orec.isOwned(word) ? !ownerships.isMine(word) : !tryRead(orec, word, 0)) {
      openForReadingSlowly(orec);
    }
  }

  private void openForReadingSlowly(int orec) {
    startWaiting();
    int failures = 0;
    while (true) {
      long word = orecs.get(orec);
      if (Orec.isOwned(word)) {
        contendWithOwner(orec, word, Clash.READ_WRITE);
      } else if (tryRead(orec, word, ++failures)) {
        return;
      } else {
        transaction.recordDelay(RACE_COST);
        ReadSet.afterLostRace(failures);
      }
    }
  }

  private boolean tryRead(int orec, long word, int failures) {
    return reads.positionOf(orec, word) >= 0 || reads.tryArrive(orec, word, failures);
  }

  private void validateQuickly() {
    VarHandle.acquireFence(); // the caller's load may not move below the next ones
    long count = engine.conflicts.get();
    if ((count != validAt || ownerships.isAborted()) && !irrevocable) {
      transaction.recordDelay(VALIDATION_COST + reads.size());
      if (!reads.isValid() || ownerships.isAborted()) {
        throw lost();
      }
      validAt = count;
    }
  }

  private void acquire(int orec) {
    ownerships.claimSlot(irrevocable ? Owner.COMMITTING : Owner.ACTIVE, referee);
    startWaiting();
    while (true) {
      long word = orecs.get(orec);
      if (ownerships.isMine(word)) {
        return;
      }
      if (Orec.isOwned(word)) {
        contendWithOwner(orec, word, Clash.WRITE_WRITE);
      } else if (tryAcquire(orec, word)) {
        return;
      }
    }
  }

  private boolean tryAcquire(int orec, long word) {
    int position = reads.positionOf(orec, word);
    if (position >= 0 && !reads.isDirect(position) && !Orec.READERS.isFull(word)) {
      if (!reads.tryMakeDirect(position, word)) {
        transaction.recordDelay(RACE_COST);
      }
      return false;
    }
    long others = position >= 0 && reads.isDirect(position) ? word - Orec.READERS.one() : word;
    if (Orec.hasReaders(others) && !mayAbort(orec, Clash.WRITE_READ, Contender.UNKNOWN_READERS)) {
      return false;
    }
    if (!ownerships.tryAcquire(orec, word, others)) {
      transaction.recordDelay(RACE_COST);
      return false;
    }
    if (position >= 0) {
      reads.replace(position);
    }
    return true;
  }

  /** Takes one step towards getting another attempt out of a record. */
  private void contendWithOwner(int orec, long word, Clash clash) {
    Owner enemy = engine.owners.of(word);
    long status = enemy.status();
    Referee enemyReferee = enemy.referee;
    if (Orec.tenureOf(orecs.get(orec)) != Orec.tenureOf(word)) {
      return; // the status may be a later tenant's
    }
    if (Owner.stateOf(status) == Owner.COMMITTING) {
      transaction.recordDelay(RACE_COST);
      round = idle(round);
    } else if (Owner.stateOf(status) == Owner.ABORTED) {
      // It may be deep in user code, and not notice for a long time.
      if (Orec.isStolen(word)) {
        engine.announceSteal(0);
      }
      orecs.compareAndSet(orec, word, Orec.released(word));
    } else if (mayAbort(orec, clash, enemyReferee.standing())) {
      enemy.tryDecide(status, Owner.ABORTED);
    }
  }

  /** Aborts this attempt, or stalls and returns false, or lets it abort the enemy. */
  private boolean mayAbort(int orec, Clash clash, Contender enemy) {
    if (transaction.isScout() || ownerships.isAborted()) {
      throw lost();
    }
    if (irrevocable || transaction.hasPriority()) {
      return true;
    }
    Action action = referee.decide(clash, enemy, stalls, committing);
    if (action == Action.ABORT_SELF) {
      throw transaction.abortOver(orec);
    }
    if (action == Action.WAIT) {
      stalls++;
      return false;
    }
    transaction.deferToPriority(); // which the enemy may be
    return true;
  }

  /** Aborts an attempt that another has robbed of a record. */
  private Error lost() {
    return transaction.abortOver(Flight.isOn() ? lostRecord() : TransactionContext.NO_OREC);
  }

  private int lostRecord() {
    int stolen = reads.firstStolen();
    if (stolen != TransactionContext.NO_OREC || !(eager || committing)) {
      return stolen;
    }
    WriteLog writes = transaction.writeLog();
    for (int i = 0; i < writes.size(); i++) {
      if (!ownerships.isMine(orecs.get(Orecs.of(writes, i)))) {
        return Orecs.of(writes, i);
      }
    }
    return TransactionContext.NO_OREC;
  }

  private void startWaiting() {
    stalls = 0;
    round = 0;
  }
}
