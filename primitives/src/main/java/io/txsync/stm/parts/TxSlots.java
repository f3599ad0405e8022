package io.txsync.stm.parts;

import io.txsync.stm.engine.Accesses;
import io.txsync.stm.engine.Location;
import org.jspecify.annotations.Nullable;

/** The cells of a hash table. Their number is a power of two, and a hash's low bits select one. */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public abstract class TxSlots extends Location.OfSlots {
  /** Takes over {@code slots}, which must be exactly an {@code Object[]}. */
  protected TxSlots(@Nullable Object[] slots) {
    super(slots);
  }

  @Override
  public final int length() {
    return super.length();
  }

  /** Returns the slot for {@code hash}. */
  public final @Nullable Object slot(int hash) {
    return Accesses.readRef(this, indexFor(hash));
  }

  /** Sets the slot for {@code hash}. */
  public final void setSlot(int hash, @Nullable Object contents) {
    Accesses.writeRef(this, indexFor(hash), contents);
  }
}
