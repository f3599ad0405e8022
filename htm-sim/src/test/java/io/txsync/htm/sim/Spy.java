package io.txsync.htm.sim;

import io.txsync.stm.contention.ContentionManager;
import java.util.function.Consumer;

/** Tells a listener the name of each call, and leaves the decisions to another manager. */
public record Spy(ContentionManager manager, Consumer<String> calls) implements ContentionManager {
  @Override
  public Action onReadWrite(Conflict conflict) {
    calls.accept("readWrite" + when(conflict));
    return manager.onReadWrite(conflict);
  }

  @Override
  public Action onWriteRead(Conflict conflict) {
    calls.accept("writeRead" + when(conflict));
    return manager.onWriteRead(conflict);
  }

  @Override
  public Action onWriteWrite(Conflict conflict) {
    calls.accept("writeWrite" + when(conflict));
    return manager.onWriteWrite(conflict);
  }

  @Override
  public boolean canBegin() {
    calls.accept("canBegin");
    return true;
  }

  @Override
  public void onBegin() {
    calls.accept("begin");
  }

  @Override
  public void onCommit() {
    calls.accept("commit");
  }

  @Override
  public void onCommitted() {
    calls.accept("committed");
  }

  @Override
  public void onAborted() {
    calls.accept("aborted");
  }

  @Override
  public void onStall() {
    calls.accept("stall");
  }

  private static String when(Conflict conflict) {
    return conflict.atCommit() ? " at commit" : "";
  }
}
