package io.txsync.htm.sim.line;

import io.txsync.stm.orec.Referee.Clash;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * FlexTM's conflict summary tables: the enemies with which one transaction has an unsettled
 * conflict. A table is named by what this side did, and then what the enemy did.
 */
final class ConflictTables {
  private final HardwareTransaction owner;
  private final Map<Clash, Set<HardwareTransaction>> tables = new EnumMap<>(Clash.class);

  ConflictTables(HardwareTransaction owner) {
    this.owner = owner;
  }

  /** Notes a conflict on both sides. */
  void record(Clash clash, ConflictTables enemy) {
    table(clash).add(enemy.owner);
    enemy.table(mirrorOf(clash)).add(owner);
  }

  /** The first enemy in one table, or null. */
  @Nullable HardwareTransaction firstEnemy(Clash clash) {
    Set<HardwareTransaction> enemies = tables.get(clash);
    if (enemies == null) {
      return null;
    }
    enemies.removeIf(enemy -> !enemy.alive); // a stack overflow may have cut its withdrawal short
    return enemies.isEmpty() ? null : enemies.iterator().next();
  }

  /** Takes a transaction that has committed or aborted out of its enemies' tables. */
  void withdraw() {
    tables.forEach(
        (clash, enemies) ->
            enemies.forEach(enemy -> enemy.conflicts.table(mirrorOf(clash)).remove(owner)));
    tables.clear();
  }

  private Set<HardwareTransaction> table(Clash clash) {
    return tables.computeIfAbsent(clash, unused -> new LinkedHashSet<>());
  }

  private static Clash mirrorOf(Clash clash) {
    return switch (clash) {
      case READ_WRITE -> Clash.WRITE_READ;
      case WRITE_READ -> Clash.READ_WRITE;
      case WRITE_WRITE -> Clash.WRITE_WRITE;
    };
  }
}
