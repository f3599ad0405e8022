package io.txsync.htm;

import io.txsync.htm.core.AbstractHtm;
import io.txsync.htm.core.Attempt;
import io.txsync.stm.engine.Location;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;

/** The software engine's conflict detection, with limits on the sizes of its logs. */
final class LightHtm extends AbstractHtm implements Serializable {
  private static final long serialVersionUID = 1L;

  /** As many reads as a thread's log keeps room for, and as many writes as Haswell's L1 lines. */
  static final LightHtm DEFAULT = new LightHtm(4096, 512);

  private final transient int maxReads;
  private final transient int maxWrites;

  LightHtm(int maxReads, int maxWrites) {
    if (maxReads < 0 || maxWrites < 0) {
      throw new IllegalArgumentException(
          (maxReads < 0 ? "maxReads" : "maxWrites") + " must not be negative");
    }
    this.maxReads = maxReads;
    this.maxWrites = maxWrites;
  }

  @Override
  protected Attempt newAttempt(boolean alwaysAbort) {
    return new LimitedAttempt(alwaysAbort);
  }

  @Override
  public String toString() {
    return "light(" + maxReads + ", " + maxWrites + ")";
  }

  private Object writeReplace() {
    return new SerialForm(maxReads, maxWrites);
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a back end is read from its serial form");
  }

  /** Format 1. */
  private record SerialForm(int maxReads, int maxWrites) implements Serializable {
    private Object readResolve() {
      return new LightHtm(maxReads, maxWrites);
    }
  }

  /** An overflow is noticed one step late, when the logs show it. */
  private final class LimitedAttempt extends Attempt {
    LimitedAttempt(boolean alwaysAbort) {
      super(alwaysAbort);
    }

    @Override
    protected void beforeAccess(Location location, int index, boolean isWrite) {
      beforeCommit();
    }

    @Override
    protected void beforeCommit() {
      if (readCount() > maxReads || writeCount() > maxWrites) {
        throw fail(HtmStatus.CAPACITY);
      }
    }
  }
}
