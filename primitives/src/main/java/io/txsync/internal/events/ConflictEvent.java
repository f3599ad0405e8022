package io.txsync.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import org.jspecify.annotations.Nullable;

@Name("txsync.Conflict")
@Label("Transaction Conflict")
@Category("TxSync")
@Description("An attempt lost to another thread, and the transaction was run again")
final class ConflictEvent extends Event implements Flight.Conflict {
  /** Only asked whether its kind is enabled, so that nothing is allocated if not. */
  private static final ConflictEvent KIND = new ConflictEvent();

  private static final Sampler SAMPLER = new Sampler();

  @Label("Call Site")
  @Description("The line that started the transaction")
  @Nullable String site;

  @Label("Access")
  @Description("The line that accessed the cell")
  @Nullable String access;

  @Label("Operation")
  @Description("The method of a cell or a collection that the line called")
  @Nullable String operation;

  @Label("Cell")
  @Nullable String cell;

  @Label("Index")
  @Description("The element of an array, or the word of a collection's part")
  int index;

  @Label("Reads")
  int reads;

  @Label("Writes")
  int writes;

  static Flight.@Nullable Conflict start(int reads, int writes) {
    if (!KIND.isEnabled() || !SAMPLER.admits()) {
      return null;
    }
    ConflictEvent event = new ConflictEvent();
    Flight.requireStack();
    event.site = Caller.find().line();
    event.reads = reads;
    event.writes = writes;
    return event;
  }

  @Override
  public void finish(@Nullable Object cell, int index, boolean accessing) {
    try {
      Flight.requireStack();
      this.cell = cell == null ? null : Flight.nameOf(cell);
      this.index = index;
      if (accessing) {
        Caller caller = Caller.find();
        access = caller.line();
        operation = caller.operation();
      }
      commit();
    } catch (VirtualMachineError | LinkageError dropped) {
      // The transaction goes on as if there were no recording.
    }
  }
}
