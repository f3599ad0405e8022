package io.txsync.stm.orec.sky;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.Words;
import io.txsync.stm.orec.Orecs;
import java.lang.invoke.VarHandle;

/** SkySTM's metadata. */
public final class SkyEngine implements Engine {
  final SkySettings settings;
  final Memory memory;
  final Words orecs;
  final Owners owners = new Owners();
  final Trees readerTrees;
  final Trees committerTrees;

  /** The paper's RWConflictCounter. */
  final Word conflicts;

  SkyEngine(SkySettings settings, Memory memory) {
    this.settings = settings;
    this.memory = memory;
    this.orecs = memory.newWords(Orecs.COUNT);
    this.readerTrees = new Trees(orecs, Orec.READER_TREE);
    this.committerTrees = new Trees(orecs, Orec.COMMITTER_TREE);
    this.conflicts = new Word(memory);
  }

  /** The table of records, which {@link Orecs} indexes. */
  public Location orecs() {
    return orecs;
  }

  /** Whether a hardware transaction may access what a record with this word covers. */
  public static boolean admitsHardware(long word, boolean isWrite) {
    return isWrite ? Orec.isIdle(word) : !Orec.isOwned(word);
  }

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new SkyProtocol(transaction, this);
  }

  @Override
  public boolean confirms(WordLog reads, int position) {
    awaitStores(Orecs.of(reads, position));
    return reads.matchesMemoryAt(position);
  }

  @Override
  public long stampOf(Location location, int index) {
    return Orec.tenureOf(awaitStores(Orecs.of(location, index)));
  }

  /** An owner that is not committing comes later, so a single read need not disturb it. */
  @Override
  public boolean validate(Location location, int index, long stamp) {
    VarHandle.acquireFence(); // the caller's load may not move below the next ones
    int orec = Orecs.of(location, index);
    long word = orecs.get(orec);
    return Orec.tenureOf(word) == stamp && !mayBeStoring(orec, word);
  }

  /**
   * Tells the readers that a steal has revoked to validate. If the increment fails, another has
   * come after the steal, which is as good.
   *
   * @return whether nobody else has incremented since the counter was {@code seen}
   */
  boolean announceSteal(long seen) {
    long count = conflicts.get();
    return conflicts.compareAndSet(count, count + 1) && count == seen;
  }

  private long awaitStores(int orec) {
    long word = orecs.get(orec);
    for (int round = 0; mayBeStoring(orec, word); word = orecs.get(orec)) {
      round = Protocol.idle(round);
    }
    return word;
  }

  /** The status is that of the word's owner only if the word is the same afterwards. */
  private boolean mayBeStoring(int orec, long word) {
    return Orec.isOwned(word)
        && (owners.of(word).state() == Owner.COMMITTING
            || Orec.tenureOf(orecs.get(orec)) != Orec.tenureOf(word));
  }
}
