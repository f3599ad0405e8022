package io.txsync.htm.sim.line;

import io.txsync.htm.sim.ConflictDetection;
import io.txsync.stm.contention.ContentionManager;
import io.txsync.stm.orec.Referee;
import java.util.function.Supplier;

/** The settings of one kind of hardware; {@code HtmProfile.Builder} explains and checks them. */
public record Design(
    int lineBytes,
    Geometry tracked,
    Geometry written,
    int maxStores,
    int guaranteedLines,
    double spuriousAbortChance,
    long seed,
    int signatureBits,
    ConflictDetection detection,
    Supplier<? extends ContentionManager> managers) {

  /** A set-associative cache. */
  public record Geometry(int lines, int ways) {
    int sets() {
      return lines / ways;
    }

    @Override
    public String toString() {
      return lines + " lines, " + ways + "-way";
    }
  }

  boolean settlesAtOnce(Referee.Clash clash) {
    return detection == ConflictDetection.EAGER
        || (detection == ConflictDetection.MIXED && clash == Referee.Clash.WRITE_WRITE);
  }

  @Override
  public String toString() {
    return ("lineBytes=%s, tracked=(%s), written=(%s), maxStores=%s, guaranteedLines=%s,"
            + " spuriousAborts=(%s, seed %s), signatureBits=%s, conflictDetection=%s,"
            + " contentionManager=%s")
        .formatted(
            lineBytes,
            tracked,
            written,
            maxStores,
            guaranteedLines,
            spuriousAbortChance,
            seed,
            signatureBits,
            detection,
            managers);
  }
}
