package io.txsync.stm;

import io.txsync.stm.runtime.Engines;
import java.util.List;
import java.util.Objects;

/**
 * An algorithm on which cells, transactions and collections can run. One serves the whole process:
 * the one that is installed first, or else the one that {@code -Dtxsync.engine=NAME} names, or else
 * {@code norec-partitioned}. The first use of a cell or a transaction makes the choice final.
 *
 * <pre>{@code
 * StmEngine.named("tl2-ord").install(); // first thing in main
 * }</pre>
 *
 * <p>Every engine keeps the guarantees of {@link Stm}. Instances are immutable. The interface is
 * not meant for other implementations.
 */
public interface StmEngine {
  /** Returns the names of all engines, in order. The hybrid ones come with txsync-htm-sim. */
  static List<String> names() {
    return Engines.Choice.names();
  }

  /**
   * Returns an engine with its default settings.
   *
   * @throws IllegalArgumentException if none has that name; the message lists the known ones
   */
  static StmEngine named(String name) {
    return NamedEngine.of(Engines.Choice.named(Objects.requireNonNull(name, "name")));
  }

  /**
   * Returns the engine of this process, and makes the choice final.
   *
   * @throws IllegalArgumentException if the system property names no engine
   */
  static StmEngine current() {
    return NamedEngine.current();
  }

  /** Returns a builder of {@code skystm}'s variants. */
  static SkyStmBuilder skyStm() {
    return new SkyStmBuilder();
  }

  /** Returns the name, which all of an engine's variants share. */
  String name();

  /**
   * Whether a commit that makes something unreachable also cuts off the transactions that had
   * reached it: none of them stores into it later, and none gets past another read of a cell. Until
   * that read, on any engine, a body can see ordinary fields of such an object change. On {@code
   * norec-partitioned} a large transaction may get further, but no result, exception or write of
   * its attempt leaves the block.
   */
  boolean isPrivatizationSafe();

  /**
   * Makes this the engine of the process.
   *
   * @throws IllegalStateException if another has been installed, or is in use
   */
  void install();
}
