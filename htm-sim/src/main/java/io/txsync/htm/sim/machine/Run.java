package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.SimulationFailure.Kind;
import io.txsync.htm.sim.machine.weaving.ProgramLoader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a {@link Simulation}: its set-up, its cores and its check. */
final class Run {
  /** Cores start within this many cycles of each other, so that they do not move in lock step. */
  private static final int START_SPREAD = 1000;

  /** A thread that the host keeps blocked for so many seconds is not just loading a class. */
  private static final int BLOCKED_SECONDS = 5;

  /** Two looks that find a core in one of the JDK's waits are enough, as nobody can end it. */
  private static final long MILLIS_PER_LOOK = 20;

  final Machine machine;
  final Meter meter;
  final Caches caches;
  final Heap heap;
  final Scheduler scheduler = new Scheduler(this);
  final JdkModel jdk = new JdkModel();
  final @Nullable Shaker shaker;
  final @Nullable Trace trace;
  boolean machineryIsFree;

  private final Simulation settings;
  private final ClassLoader loader;
  private final SplittableRandom seeds;
  private final List<Processor> unfinished = new ArrayList<>();
  private final AtomicReference<@Nullable SimulationFailure> failure = new AtomicReference<>();
  private volatile CountDownLatch stageOver = new CountDownLatch(1);
  private volatile List<Processor> threads = List.of();
  private long stagehandNanos;

  @SuppressWarnings("NullAway.Init") // by the set-up
  private Program program;

  Run(Simulation settings) {
    this.settings = settings;
    this.machine = settings.machine;
    this.loader = new ProgramLoader(settings.program.getClassLoader());
    this.seeds = new SplittableRandom(settings.seed);
    this.meter = new Meter(settings);
    this.caches = new Caches(machine, settings.cores, meter);
    this.heap = new Heap(caches, seeds.split());
    this.shaker = settings.shaken ? new Shaker(seeds.split()) : null;
    this.trace = settings.trace == null ? null : new Trace();
  }

  int cores() {
    return settings.cores;
  }

  boolean hasFailed() {
    return failure.get() != null;
  }

  /** A clock that only ticks when read, so that what the set-up times has begun at about 0. */
  long stagehandNanos() {
    return ++stagehandNanos;
  }

  Result execute() {
    // Opened first, so that a bad path does not cost a run.
    try (Writer out =
        settings.trace == null ? Writer.nullWriter() : Files.newBufferedWriter(settings.trace)) {
      backstage("set-up", () -> program = instantiate());
      if (!hasFailed()) {
        runCores();
      }
      if (!hasFailed()) {
        backstage("check", () -> program.check());
      }
      if (trace != null) {
        trace.write(out, machine, cores());
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write the trace to " + settings.trace, e);
    }
    SimulationFailure failed = failure.get();
    if (failed != null) {
      throw failed;
    }
    return meter.result();
  }

  void nobodyIsReady() {
    if (unfinished.isEmpty()) {
      stageOver.countDown();
    } else {
      failWithWhereabouts(Kind.DEADLOCK, "no core can go on");
    }
  }

  void livelock() {
    failWithWhereabouts(Kind.LIVELOCK, "no progress in " + settings.patience + " cycles");
  }

  /** Ends the run in a way that the program cannot catch. Returns the error to throw. */
  Error refuse(Processor core, String call) {
    core.suspendCosts(1);
    fail(
        Kind.UNSUPPORTED,
        core.getName() + " called " + call + ", in " + Whereabouts.placeOf(core),
        null);
    return core.halt();
  }

  /** As {@link #refuse}, as if the core had thrown {@code cause}. */
  Error failWith(Processor core, RuntimeException cause) {
    core.suspendCosts(1);
    fail(Kind.EXCEPTION, String.valueOf(cause.getMessage()), cause);
    return core.halt();
  }

  private interface Step {
    void run() throws Exception;
  }

  private Program instantiate() throws Exception {
    Class<? extends Program> type =
        loader.loadClass(settings.program.getName()).asSubclass(Program.class);
    boolean takesArguments =
        Stream.of(type.getDeclaredConstructors())
            .anyMatch(each -> List.of(each.getParameterTypes()).equals(List.of(Map.class)));
    Constructor<? extends Program> constructor =
        takesArguments ? type.getDeclaredConstructor(Map.class) : type.getDeclaredConstructor();
    constructor.setAccessible(true);
    return takesArguments ? constructor.newInstance(settings.arguments) : constructor.newInstance();
  }

  private void backstage(String name, Step step) {
    Runnable task =
        () -> {
          if (attempt(step)) {
            stageOver.countDown();
          }
        };
    Processor stagehand = new Processor(this, Processor.STAGEHAND, seeds.nextLong(), task);
    stagehand.setName(name);
    startAll(List.of(stagehand));
    awaitStage(() -> stagehand);
  }

  private void runCores() {
    for (int id = 0; id < cores(); id++) {
      Processor processor = new Processor(this, id, seeds.nextLong(), this::runCore);
      unfinished.add(processor);
      scheduler.schedule(processor, seeds.nextInt(START_SPREAD));
    }
    startAll(List.copyOf(unfinished));
    scheduler.dispatch();
    awaitStage(scheduler::running);
  }

  private void runCore() {
    Processor processor = Processor.require();
    Step step =
        () -> {
          processor.awaitStart();
          program.run(processor.id);
        };
    if (attempt(step)) {
      meter.noteProgress(processor.now());
      unfinished.remove(processor);
      scheduler.dispatch();
    }
  }

  /** Tells whether the run goes on. */
  private boolean attempt(Step step) {
    try {
      step.run();
    } catch (Throwable thrown) {
      Throwable cause =
          thrown instanceof InvocationTargetException wrapper ? wrapper.getCause() : thrown;
      if (!hasFailed()) {
        Processor.require().suspendCosts(1);
        fail(Kind.EXCEPTION, Thread.currentThread().getName() + " threw " + cause, cause);
      }
    }
    return !hasFailed();
  }

  private void startAll(List<Processor> processors) {
    stageOver = new CountDownLatch(1);
    threads = processors;
    for (Processor processor : processors) {
      processor.setContextClassLoader(loader);
      processor.start();
    }
  }

  private void awaitStage(Supplier<@Nullable Processor> active) {
    try {
      long switches = -1;
      long blockedMillis = 0;
      while (!stageOver.await(MILLIS_PER_LOOK, TimeUnit.MILLISECONDS)) {
        Processor processor = active.get();
        boolean blocked =
            processor != null
                && processor.getState() != Thread.State.RUNNABLE
                && switches == scheduler.switches();
        switches = scheduler.switches();
        blockedMillis = blocked ? blockedMillis + MILLIS_PER_LOOK : 0;
        if (blocked) {
          failIfBlockedForGood(processor, blockedMillis);
        }
      }
      joinThreads();
    } catch (InterruptedException e) {
      throw cancel(e);
    }
  }

  private void failIfBlockedForGood(Processor processor, long blockedMillis) {
    // The set-up may wait for threads of its own.
    String wait = processor.id == Processor.STAGEHAND ? null : Whereabouts.jdkWaitOf(processor);
    if (wait != null || blockedMillis >= TimeUnit.SECONDS.toMillis(BLOCKED_SECONDS)) {
      String place = (wait == null ? "" : wait + ", from ") + Whereabouts.placeOf(processor);
      fail(
          Kind.UNSUPPORTED, processor.getName() + " has blocked its real thread in " + place, null);
      processor.interrupt();
    }
  }

  /** After a failure they all unwind at once. One that the host keeps blocked is left behind. */
  private void joinThreads() throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(BLOCKED_SECONDS);
    for (Processor processor : threads) {
      TimeUnit.NANOSECONDS.timedJoin(processor, deadline - System.nanoTime());
    }
  }

  private CancellationException cancel(InterruptedException cause) {
    fail(Kind.UNSUPPORTED, "interrupted", cause);
    try {
      joinThreads();
    } catch (InterruptedException again) {
      // The caller will not wait, and the threads end by themselves.
    }
    Thread.currentThread().interrupt();
    return new CancellationException("the simulation was interrupted");
  }

  private void failWithWhereabouts(Kind kind, String summary) {
    // The first dispatch is not a core's, and may already be out of patience.
    if (Thread.currentThread() instanceof Processor processor) {
      processor.suspendCosts(1);
    }
    if (trace != null) {
      traceLastWaits(trace);
    }
    fail(kind, summary + Whereabouts.of(unfinished), null);
  }

  /** A core reports a wait when it wakes, which these never will. */
  private void traceLastWaits(Trace timeline) {
    long end = threads.stream().mapToLong(Processor::now).max().orElseThrow();
    for (Processor processor : unfinished) {
      if (processor.isParked()) {
        timeline.add(processor.id, Trace.Track.WAITS, "parked", processor.now(), end);
      }
    }
  }

  private void fail(Kind kind, String report, @Nullable Throwable cause) {
    failure.compareAndSet(null, new SimulationFailure(kind, settings.seed, report, cause));
    threads.forEach(LockSupport::unpark);
    stageOver.countDown();
  }
}
