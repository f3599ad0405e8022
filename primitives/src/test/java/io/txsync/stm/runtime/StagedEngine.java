package io.txsync.stm.runtime;

import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxLong;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Words;
import io.txsync.stm.engine.WriteLog;
import io.txsync.stm.orec.Orecs;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/**
 * An engine beside the process's own, whose threads a test can stop inside a commit. Its cells must
 * be touched only through this class: a single access would go to the process's engine.
 */
final class StagedEngine {
  private final ThreadLocal<Runnable> beforeStores = ThreadLocal.withInitial(() -> () -> {});
  private final ThreadLocal<Runnable> atMetadata = ThreadLocal.withInitial(() -> () -> {});
  private final Set<Integer> usedOrecs = new HashSet<>();
  private final Engine engine;

  StagedEngine(StmEngine variant) {
    engine = ((EngineFactory) variant).create(new HookedMemory());
  }

  /** Takes an engine's name, or {@code skystm} and the settings to turn off or make lazy. */
  static StmEngine variant(String description) {
    if (!description.startsWith("skystm ")) {
      return StmEngine.named(description);
    }
    return StmEngine.skyStm()
        .eagerAcquisition(!description.contains("lazy"))
        .snzi(!description.contains("no-snzi"))
        .privatization(!description.contains("no-privatization"))
        .build();
  }

  /** Reads past the engine, as code does with data that it takes to be private. */
  static long peek(TxLong cell) {
    return RawMemory.loadBits(cell, 0);
  }

  /** Writes past the engine. */
  static void poke(TxLong cell, long value) {
    RawMemory.store(cell, 0, value, null);
  }

  /** Starts a thread, and returns once it has either finished or is waiting for a transaction. */
  static Worker<Void> runAsFarAsItGets(Task task) throws Exception {
    Worker<Void> worker = Worker.run(task);
    Eventually.until("a thread ends or waits", () -> worker.isDone() || isIdling(worker.thread()));
    return worker;
  }

  /** A cell that shares its ownership record with none of the others. */
  TxLong newCell(long value) {
    TxLong cell;
    do {
      cell = new TxLong(value);
    } while (!usedOrecs.add(Orecs.of(cell, 0)));
    return cell;
  }

  /** As {@link Stm#atomic}, for an outermost block. */
  void atomic(Runnable body) {
    asThreadOf(new Transaction(engine), () -> Stm.atomic(body::run));
  }

  /** As a cell's {@code get} outside a transaction. */
  long readOutsideTransaction(TxLong cell) {
    while (true) {
      long stamp = engine.stampOf(cell, 0);
      long value = peek(cell);
      if (engine.validate(cell, 0, stamp)) {
        return value;
      }
    }
  }

  /** Starts a writer that will come to {@code gate} when only its stores are left to do. */
  Worker<Void> commitUpToStores(Gate gate, Runnable body) {
    return Worker.run(
        () -> {
          beforeStores(gate::pass);
          atomic(body);
        });
  }

  /** Has the calling thread run {@code hook} before each write-back. */
  void beforeStores(Runnable hook) {
    beforeStores.set(hook);
  }

  /** Has the calling thread run {@code hook} after each load of metadata and before each update. */
  void atMetadata(Runnable hook) {
    atMetadata.set(hook);
  }

  Attempt begin() {
    return new Attempt(null);
  }

  Attempt beginOn(SpeculationControl speculation) {
    return new Attempt(speculation);
  }

  private static void asThreadOf(Transaction transaction, Runnable work) {
    Descriptors.adopt(transaction);
    try {
      work.run();
    } finally {
      Descriptors.disown();
      Reference.reachabilityFence(transaction);
    }
  }

  private static boolean isIdling(Thread thread) {
    return Arrays.stream(thread.getStackTrace())
        .anyMatch(
            frame ->
                frame.getClassName().equals(Protocol.class.getName())
                    && frame.getMethodName().equals("idle"));
  }

  /** An attempt that goes step by step and is never rerun, so one thread can interleave many. */
  final class Attempt {
    final Transaction transaction = new Transaction(engine);

    private boolean aborted;

    private Attempt(SpeculationControl speculation) {
      transaction.startAttempt(Attempt.class, speculation);
    }

    /** Makes some accesses, unless the attempt has aborted. */
    Attempt then(Runnable accesses) {
      step(() -> asThreadOf(transaction, accesses));
      return this;
    }

    /** Ends the attempt, and tells whether it took effect. */
    boolean commit() {
      step(() -> Commit.attempt(transaction));
      finish();
      return !aborted;
    }

    private void step(Runnable step) {
      try {
        if (!aborted) {
          step.run();
        }
      } catch (AbortSignal signal) {
        aborted = true;
        finish();
      }
    }

    private void finish() {
      transaction.active = false;
      transaction.finishAttempt();
      transaction.guard.reset(!aborted);
    }
  }

  private final class HookedMemory extends Memory {
    @Override
    public Words newWords(int length) {
      return new HookedWords(length);
    }

    @Override
    public void store(WriteLog writes) {
      beforeStores.get().run();
      super.store(writes);
    }
  }

  private final class HookedWords extends Words {
    HookedWords(int length) {
      super(length);
    }

    @Override
    public long get(int index) {
      long word = super.get(index);
      atMetadata.get().run();
      return word;
    }

    @Override
    public void setRelease(int index, long value) {
      atMetadata.get().run();
      super.setRelease(index, value);
    }

    @Override
    public boolean compareAndSet(int index, long expected, long value) {
      atMetadata.get().run();
      return super.compareAndSet(index, expected, value);
    }

    @Override
    public long getAndAdd(int index, long amount) {
      atMetadata.get().run();
      return super.getAndAdd(index, amount);
    }
  }
}
