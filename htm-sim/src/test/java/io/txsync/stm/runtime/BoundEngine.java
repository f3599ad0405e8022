package io.txsync.stm.runtime;

import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.TxRunnable;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.engine.Memory;

/**
 * An engine beside the process's own, so that one JVM can test many. Its cells must be touched only
 * through {@link #atomic}: a single access would go to the process's engine.
 */
public final class BoundEngine {
  private final ThreadLocal<Transaction> descriptors;

  /** Makes an instance of a variant. */
  public BoundEngine(StmEngine variant) {
    this(((EngineFactory) variant).create(Memory.PLAIN));
  }

  /** Uses an engine that the test has made. */
  public BoundEngine(Engine engine) {
    descriptors = ThreadLocal.withInitial(() -> new Transaction(engine));
  }

  /** As {@link Stm#atomic}, for an outermost block. */
  public void atomic(TxRunnable<RuntimeException> body) {
    Descriptors.adopt(descriptors.get());
    try {
      Stm.atomic(body);
    } finally {
      Descriptors.disown();
    }
  }
}
