package io.txsync.stm.engine;

import io.txsync.internal.VarHandles;
import io.txsync.internal.events.Flight;
import io.txsync.stm.engine.ValueLog.Entry;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One thread's transaction descriptor. It logs reads, buffers writes and keeps an aborted attempt
 * from going on; its {@link Protocol} detects conflicts. The public methods are the protocol's.
 */
public final class Transaction {
  /** For {@link #abortOver}, when no record can be blamed. */
  public static final int NO_OREC = -1;

  /** See {@link Flight#AVAILABLE}. */
  static final boolean OBSERVABLE = Flight.AVAILABLE;

  private static final VarHandle SINK =
      VarHandles.field(MethodHandles.lookup(), "sink", Object.class);

  final Thread thread = Thread.currentThread();
  final ValueLog reads = new ValueLog();
  final WriteSet writes = new WriteSet();
  final Seniority seniority = new Seniority();
  final Tally tally = new Tally(this);

  /** Cleared by the first collection after this descriptor was made. */
  private final WeakReference<Object> youth = new WeakReference<>(new Object());

  /** What {@link Descriptors} finds this by. */
  @Nullable WeakReference<Transaction> handle;

  /** Whether the thread is inside an attempt. */
  boolean active;

  /** Whether the latest attempt has taken effect. */
  boolean committed;

  /** Why the attempt cannot go on, or null while it can. */
  @Nullable Event doom;

  /** Null unless the transaction has used a feature that most do without. */
  @Nullable Extras extras;

  /** Whether an attempt has started and not been cleaned up, which a stack overflow can cause. */
  boolean dirty;

  /** Set while the attempt is a scout or a best-effort transaction. */
  @Nullable Leash leash;

  /** See {@link ScoutLeash#toTheEnd}. */
  @Nullable ScoutLeash spareLeash;

  /** How many nested blocks the body is inside. */
  int openBlocks;

  /** False only while there is no doom, leash, inquiry or {@link Snoop}: one test for all. */
  private boolean careful;

  /** One more than the record that the attempt was aborted over, or 0. */
  private int blamed;

  /** Set during a rerun, until it comes to the word that the last attempt lost over. */
  private @Nullable Inquiry inquiry;

  @SuppressWarnings("UnusedVariable") // written through SINK
  private @Nullable Object sink;

  private final Engine engine;
  Protocol protocol;

  /** Whether {@link #protocol} has been left to other threads, as {@link Stranded}. */
  boolean stranded;

  @SuppressWarnings("NullAway") // a protocol does nothing with its transaction while it is made
  Transaction(Engine engine) {
    this.engine = engine;
    this.protocol = engine.newProtocol(this);
    Stranded.release(); // also initializes that class, while there is stack to do it
  }

  /** What the loads so far have shown. */
  public ValueLog readLog() {
    return reads;
  }

  /** The buffered writes, one for each word. */
  public WriteSet writeLog() {
    return writes;
  }

  /** Dooms the attempt for a conflict, and returns the error to throw. */
  public Error abort() {
    return abort(Event.CONFLICT);
  }

  /** As {@link #abort()}, and tells a flight recording which of the {@link Orecs} was at issue. */
  public Error abortOver(int orec) {
    boolean isCause = OBSERVABLE && doom == null;
    Error signal = abort();
    if (isCause) {
      blamed = orec + 1;
    }
    return signal;
  }

  /** As {@link #abort()}, for a hybrid's simulated hardware attempt, which earns no seniority. */
  public Error abortInHardware() {
    return abort(Event.HARDWARE_ABORT);
  }

  /** Counts a commit by a hybrid's simulated hardware attempt. */
  public void countHardwareCommit() {
    tally.count(Event.HARDWARE_COMMIT);
  }

  /** Aborts the attempt if another thread's is irrevocable. */
  public void giveWayToIrrevocable() {
    if (SoleWriter.isAnotherThread()) {
      throw abort(Event.SHUT_OUT);
    }
  }

  /** Waits, for a bounded time, while another transaction that has starved takes its turn. */
  public void giveWayToSenior() {
    Seniority.deferToSenior();
  }

  /** Whether it is this transaction, having starved, that others give way to. */
  public boolean isSenior() {
    return seniority.isSenior();
  }

  /** What watches over the attempt, if it is best-effort. */
  public @Nullable Leash leash() {
    return leash;
  }

  /** Whether the attempt need not succeed, and so should hold nobody up. */
  public boolean isBestEffort() {
    return leash != null;
  }

  /** Whether the attempt is always-abort, and so should harm no other. */
  public boolean isScout() {
    return leash != null && leash.isScout();
  }

  /**
   * Reports work that other threads' commits forced on this attempt without aborting it, in units
   * of about one memory read. A protocol that can be delayed for ever in this way must call it.
   */
  public void setBack(int cost) {
    if (leash != null) {
      checkpoint(cost); // such an attempt gives up; it never holds others off
    } else {
      seniority.setBack(cost);
    }
  }

  long readBits(Location location, int index) {
    if (careful || writes.mayHold(location, index)) {
      return readBitsSlowly(location, index);
    }
    long bits = protocol.loadBits(location, index);
    reads.append(location, index, bits, null);
    return bits;
  }

  @Nullable Object readRef(Location location, int index) {
    if (careful || writes.mayHold(location, index)) {
      return readRefSlowly(location, index);
    }
    Object ref = protocol.loadRef(location, index);
    reads.append(location, index, 0, ref);
    return ref;
  }

  /** Logs the answer and not the value, so that a change which leaves it true is no conflict. */
  boolean isBelow(Location location, int index, long limit) {
    Entry written = beforeRead(location, index);
    if (written != null && written.ref == null) {
      return written.bits < limit;
    }
    long limitInMemory = written == null ? limit : limit - written.bits;
    boolean below = loadBitsCarefully(location, index) < limitInMemory;
    reads.append(location, index, limitInMemory, below ? Bound.BELOW : Bound.NOT_BELOW);
    return below;
  }

  void write(Location location, int index, long bits, @Nullable Object ref) {
    if (careful) {
      beforeAccess(location, index, true);
    }
    protocol.beforeWrite(location, index);
    writes.put(location, index, bits, ref);
  }

  void add(Location location, int index, Sum sum, long amount) {
    if (careful) {
      beforeAccess(location, index, true);
    }
    protocol.beforeWrite(location, index);
    writes.add(location, index, sum, amount);
  }

  /** Dooms the attempt, unless it is doomed already, and returns the error to throw. */
  Error abort(Event cause) {
    if (doom == null) {
      careful = true;
      doom = cause;
    }
    return AbortSignal.INSTANCE;
  }

  /** As {@link #abort(Event)}, but overrides a retry, from which {@code orElse} would go on. */
  Error abortForGood(Event cause) {
    if (doom == Event.RETRY) {
      doom = cause;
    }
    return abort(cause);
  }

  /** Throws if the attempt is doomed, or its leash ends it after {@code steps} more. */
  void checkpoint(int steps) {
    if (mustStop(steps)) {
      throw abort();
    }
  }

  boolean mustStop(int steps) {
    return careful && (doom != null || (leash != null && !leash.allows(steps)));
  }

  /**
   * Whether the descriptor has survived a collection, and is better replaced. G1 then puts a full
   * fence after each reference that is logged, which makes a look-up three times as slow.
   */
  boolean hasAged() {
    return youth.refersTo(null);
  }

  Extras extras() {
    if (extras == null) {
      extras = new Extras();
    }
    return extras;
  }

  /** Starts an attempt, which need not succeed if it has a leash. */
  void startAttempt(Class<?> site, @Nullable Leash leash) {
    if (dirty) {
      finishLastAttempt(leash == null);
    }
    dirty = true;
    committed = false;
    if (leash != null) {
      careful = true;
      this.leash = leash;
      leash.transaction = this;
    } else if (Snoop.isOn()) {
      careful = true;
    }
    protocol.begin(site);
    active = true;
  }

  void commitAttempt() {
    if (careful && (doom != null || isScout())) {
      throw abort(Event.EXCEPTION);
    }
    if (writes.size() != 0) {
      Seniority.deferToSenior();
    }
    if (careful && leash != null) {
      leash.commit();
    } else {
      publish();
    }
  }

  void publish() {
    if (writes.size() == 0) {
      protocol.commit();
      committed = true;
      return;
    }
    Watches.prepareToWake(writes);
    protocol.commit();
    committed = true;
    Watches.wake(writes);
    if (careful) {
      Snoop.reportWrites(writes);
    }
  }

  /** Has the protocol let go of the attempt. The logs stay as they are. */
  void end() {
    if (stranded) {
      protocol = engine.newProtocol(this);
      stranded = false;
      Stranded.release();
    }
    try {
      protocol.end(doom);
    } catch (StackOverflowError noRoom) {
      synchronized (Stranded.MONITOR) {
        protocol.nextStranded = Stranded.first;
        Stranded.first = protocol;
      }
      stranded = true;
      throw noRoom;
    }
  }

  /** Cleans up after an attempt. The caller has cleared {@link #active}. */
  void finishAttempt() {
    end();
    reads.clear();
    writes.clear();
    if (careful) {
      if (leash != null) {
        leash.end(committed, doom);
      }
      doom = null;
      leash = null;
      careful = false;
      if (OBSERVABLE) {
        blamed = 0;
        closeInquiry();
      }
    }
    dirty = false;
  }

  /** Tells a flight recording of a doomed attempt that has ended, and will be run again. */
  void inquire() {
    try {
      closeInquiry();
      if (Flight.isOn()) {
        inquiry = Inquiry.open(this, blamed - 1);
      }
    } catch (StackOverflowError noRoom) {
      // The event is dropped.
    }
  }

  /** Opaque stores cannot be optimized away, so the JIT must keep the loads behind the result. */
  void consume(@Nullable Object scoutResult) {
    SINK.setOpaque(this, scoutResult);
    SINK.setOpaque(this, (Object) null);
  }

  /** Cleans up before an attempt, and hands it the last one's inquiry if it may have one. */
  private void finishLastAttempt(boolean mayInquire) {
    Inquiry open = OBSERVABLE ? inquiry : null;
    if (open != null) {
      inquiry = null;
    }
    finishAttempt();
    if (open != null && mayInquire) {
      careful = true;
      inquiry = open;
    }
  }

  private void closeInquiry() {
    Inquiry open = inquiry;
    if (open != null) {
      inquiry = null;
      open.close();
    }
  }

  private void beforeAccess(Location location, int index, boolean isWrite) {
    checkpoint(1);
    Inquiry open = OBSERVABLE ? inquiry : null;
    if (open != null && open.concerns(location, index)) {
      inquiry = null;
      open.closeAt(location, index);
    }
    if (leash != null) {
      leash.beforeAccess(location, index, isWrite);
    }
    if (!isWrite) {
      Snoop.reportRead(location, index);
    }
  }

  private @Nullable Entry beforeRead(Location location, int index) {
    if (careful) {
      beforeAccess(location, index, false);
    }
    return writes.find(location, index);
  }

  private long readBitsSlowly(Location location, int index) {
    Entry written = beforeRead(location, index);
    if (written != null && written.ref == null) {
      return written.bits;
    }
    long bits = loadBitsCarefully(location, index);
    reads.append(location, index, bits, null);
    return written != null && written.ref instanceof Sum sum ? sum.of(bits, written.bits) : bits;
  }

  private @Nullable Object readRefSlowly(Location location, int index) {
    Entry written = beforeRead(location, index);
    if (written != null) {
      return written.ref;
    }
    Object ref;
    do {
      ref = protocol.loadRef(location, index);
    } while (leash != null && !leash.acceptsLoad());
    reads.append(location, index, 0, ref);
    return ref;
  }

  private long loadBitsCarefully(Location location, int index) {
    long bits;
    do {
      bits = protocol.loadBits(location, index);
    } while (leash != null && !leash.acceptsLoad());
    return bits;
  }
}
