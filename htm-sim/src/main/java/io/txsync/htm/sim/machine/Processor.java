package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.Machine.Cost;
import io.txsync.htm.sim.machine.hooks.Port;
import io.txsync.htm.sim.machine.hooks.SeededRandom;
import org.jspecify.annotations.Nullable;

/**
 * A simulated core: a thread with a virtual clock.
 *
 * <p>Switching threads is slow, so a core may run a little ahead of the others, and further where
 * its accesses cannot matter to them. What it does is always a legal interleaving; only the times
 * are blurred, by the slack.
 */
final class Processor extends Port {
  /** The number of the thread that runs the set-up and the check, which take no time. */
  static final int STAGEHAND = -1;

  /** In cycles, about one miss. Taking a contended line from others has no slack at all. */
  private static final int SLACK = 100;

  /** For hits on lines that no two cores have fought over. */
  private static final int WIDE_SLACK = 2000;

  /**
   * A core that has just got a line keeps it for this many accesses: its pipeline has them ready.
   */
  private static final int BURST = 8;

  final Run run;
  final int id;
  final Activity activity;

  // The scheduler's.
  long readyAt;
  boolean queued;

  private final Runnable task;
  private final SeededRandom random;
  private final int hitCost;
  private long now;

  /** Accesses of this tier and above are free. */
  private int freeFrom;

  private int holds;
  private int suspensions;

  /** Whether time has passed since the last access, which is then probably a poll. */
  private boolean waited;

  private @Nullable Line burstLine;
  private int burstLeft;
  private boolean halted;

  private boolean permit;
  private boolean interrupted;
  private boolean parked;
  private @Nullable Object blocker;

  Processor(Run run, int id, long seed, Runnable task) {
    super(id == STAGEHAND ? "set-up" : "core " + id);
    this.run = run;
    this.id = id;
    this.task = task;
    this.random = new SeededRandom(seed);
    this.hitCost = run.machine.cost(Cost.HIT);
    this.activity = new Activity(this);
    setDaemon(true);
  }

  static Processor require() {
    if (Thread.currentThread() instanceof Processor processor) {
      return processor;
    }
    throw new IllegalStateException("this thread is not a simulated core");
  }

  @Override
  public void run() {
    task.run();
  }

  /** Called by the thread itself, before the program. */
  void awaitStart() {
    run.scheduler.awaitTurn(this);
    now = readyAt;
    refreshCosts();
  }

  long now() {
    return now;
  }

  boolean isParked() {
    return parked;
  }

  @Nullable Object blocker() {
    return blocker;
  }

  /** Marks this core as unwinding, and returns the error to throw. */
  Error halt() {
    halted = true;
    return new Halt();
  }

  void spend(long cycles) {
    if (isTimed()) {
      now += cycles;
      waited = true;
    }
  }

  void spend(Cost cost) {
    spend(run.machine.cost(cost));
  }

  /**
   * Spends cycles in what may be a loop that touches no memory at all. Only that gets far ahead.
   */
  void idle(long cycles) {
    spend(cycles);
    giveWay(Integer.MAX_VALUE);
  }

  void completeOperation() {
    giveWay(SLACK);
    activity.completeOperation();
  }

  void refreshCosts() {
    if (!isTimed()) {
      freeFrom = DATA;
    } else if (activity.isInHardware()) {
      freeFrom = LIBRARY;
    } else {
      freeFrom = run.machineryIsFree ? MACHINERY : Integer.MAX_VALUE;
    }
  }

  @Override
  protected void access(Object object, long offset, int kind, int tier) {
    if (waited || halted) {
      waited = holds > 0;
      burstLeft = 0;
      giveWay(SLACK);
    }
    Line line = tier >= freeFrom ? null : run.heap.lineOf(object, offset);
    if (line != null) {
      touch(line, kind);
    }
  }

  private void touch(Line line, int kind) {
    boolean isWrite = kind != READ;
    if (line.firstUser != id) {
      introduce(line);
    }
    if (run.shaker != null && line.usedBySeveral) {
      now += run.shaker.nextStall();
      giveWay(0);
    }
    boolean hits = run.caches.hits(id, line, isWrite);
    if (!hits || line != burstLine || --burstLeft < 0) {
      int slack = line.isContended() ? (hits ? SLACK : 0) : (hits ? WIDE_SLACK : SLACK);
      if (giveWay(slack)) {
        hits = run.caches.hits(id, line, isWrite);
      }
    }
    if (hits) {
      now += hitCost;
    } else {
      long latency = run.caches.miss(id, line, isWrite, now);
      now += kind == WRITE ? Math.max(hitCost, latency / run.machine.storeOverlap()) : latency;
      burstLine = line;
      burstLeft = BURST;
    }
    if (kind == ATOMIC) {
      now += run.machine.cost(Cost.ATOMIC);
    }
    line.written |= isWrite && line.usedBySeveral;
  }

  /** A line that the set-up did not make belongs to an object that its first user has allocated. */
  private void introduce(Line line) {
    if (line.firstUser != Line.NOBODY) {
      line.usedBySeveral = true;
      return;
    }
    line.firstUser = id;
    if (!line.usedBySeveral) {
      run.caches.allocate(id, line);
    }
  }

  /** Lets the cores that are behind by more than {@code slack} run, and tells whether it did. */
  private boolean giveWay(int slack) {
    if (halted) {
      throw halt();
    }
    if (now - slack <= run.scheduler.horizon || id == STAGEHAND) {
      return false;
    }
    if (holds > 0) {
      if (suspensions == 0 && now > run.meter.deadline()) {
        run.livelock(); // it spins under a real lock, where nobody else can run
        throw halt();
      }
      return false;
    }
    run.scheduler.schedule(this, now);
    run.scheduler.switchFrom(this);
    return true;
  }

  private boolean isTimed() {
    return id != STAGEHAND && suspensions == 0;
  }

  @Override
  protected void allocated(Object object) {
    if (id == STAGEHAND) {
      run.heap.preload(object);
    }
  }

  @Override
  protected int identityOf(Object object) {
    return halted ? 1 : run.heap.identityOf(object);
  }

  @Override
  protected void beforeJdkCall(@Nullable Object receiver, String name, int traits) {
    if (id != STAGEHAND && !halted) {
      run.jdk.beforeCall(this, receiver, name, traits);
    }
  }

  @Override
  protected void jdkViewMade(Object view, Object source) {
    if (run.shaker != null && !halted) {
      run.jdk.viewMade(view, source);
    }
  }

  @Override
  protected void stall() {
    if (run.shaker != null && isTimed()) {
      now += hitCost + run.shaker.nextStall();
      giveWay(0);
    }
  }

  @Override
  protected void fence() {
    spend(Cost.ATOMIC);
  }

  @Override
  protected void pause() {
    idle(run.machine.cost(Cost.PAUSE));
  }

  @Override
  protected void yieldCore() {
    idle(run.machine.cost(Cost.SYSTEM_CALL));
  }

  /** The set-up has a clock of its own, or its timed loops would never end. */
  @Override
  protected long readClockNanos() {
    now += suspensions == 0 ? run.machine.cost(Cost.CLOCK) : 0;
    return id == STAGEHAND ? run.stagehandNanos() : now * 1000 / run.machine.megahertz();
  }

  @Override
  protected void park(@Nullable Object on, long nanos) {
    if (id == STAGEHAND) {
      throw new IllegalStateException("a program's set-up and check cannot wait");
    }
    spend(Cost.SYSTEM_CALL);
    giveWay(0);
    if (!permit && !interrupted) {
      long start = now;
      parked = true;
      blocker = on;
      // A timeout of decades would overflow the clock, and is as good as none.
      if (nanos >= 0 && nanos < Long.MAX_VALUE / 4 / run.machine.megahertz()) {
        long cycles = nanos * run.machine.megahertz() / 1000;
        run.scheduler.schedule(this, now + cycles + run.machine.cost(Cost.WAKE_UP));
      }
      run.scheduler.switchFrom(this);
      now = readyAt;
      parked = false;
      blocker = null;
      activity.parkedSince(start);
    }
    permit = false;
  }

  @Override
  protected void unpark(Port other) {
    Processor sleeper = (Processor) other;
    giveWay(SLACK);
    sleeper.permit = true;
    if (sleeper.parked) {
      long time = Math.max(now, sleeper.now) + run.machine.cost(Cost.WAKE_UP);
      if (!sleeper.queued || time < sleeper.readyAt) {
        run.scheduler.schedule(sleeper, time);
      }
      spend(Cost.SYSTEM_CALL);
    }
  }

  @Override
  protected void interruptCore(Port other) {
    ((Processor) other).interrupted = true;
    unpark(other);
  }

  @Override
  protected boolean interruptStatus(boolean clears) {
    boolean was = interrupted;
    interrupted &= !clears;
    return was;
  }

  @Override
  protected boolean isCore() {
    return id != STAGEHAND;
  }

  @Override
  protected int number() {
    return id + 1;
  }

  @Override
  protected int coreCount() {
    return run.cores();
  }

  @Override
  protected SeededRandom random() {
    return random;
  }

  @Override
  protected void catchUp() {
    giveWay(0);
  }

  @Override
  protected void holdCore(int change) {
    holds += change;
  }

  @Override
  protected void suspendCosts(int change) {
    holds += change;
    suspensions += change;
    refreshCosts();
  }

  @Override
  protected void dropMachineryCosts() {
    run.machineryIsFree = true;
    refreshCosts();
  }

  @Override
  protected Events events() {
    if (halted) {
      throw halt();
    }
    return activity;
  }
}
