package io.txsync.bench.papers;

import io.txsync.htm.sim.machine.Core;
import io.txsync.stm.TxLong;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Long writers among short transactions, after STMBench7 as the Refereeing paper runs it. One in
 * twenty traverses an assembly of 590 parts and, from four tenths of the way, updates each. The
 * others visit a few neighbouring parts, and four in ten of those update two.
 */
final class LongShortBench extends Workload {
  private static final int ASSEMBLIES = 16;
  private static final int PARTS_PER_ASSEMBLY = 590;
  private static final int FIRST_WRITTEN = PARTS_PER_ASSEMBLY * 4 / 10;
  private static final int SHORT_VISITS = 16;

  /** The paper's 155,000 instructions over 590 lines. */
  private static final int CYCLES_PER_PART = 260;

  private final List<TxLong> parts =
      Stream.generate(() -> new TxLong(0)).limit(ASSEMBLIES * PARTS_PER_ASSEMBLY).toList();

  LongShortBench(Sync sync, int threads) {
    super(sync, threads);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    if (random.nextInt(20) == 0) {
      int first = random.nextInt(ASSEMBLIES) * PARTS_PER_ASSEMBLY;
      book(thread, sync.<Integer>atomic(() -> visit(first, PARTS_PER_ASSEMBLY, FIRST_WRITTEN)));
    } else {
      int first = random.nextInt(parts.size() - SHORT_VISITS);
      int firstWritten = random.nextInt(10) < 4 ? SHORT_VISITS - 2 : SHORT_VISITS;
      book(thread, sync.<Integer>atomic(() -> visit(first, SHORT_VISITS, firstWritten)));
    }
  }

  private int visit(int first, int count, int firstWritten) {
    for (int i = 0; i < count; i++) {
      TxLong part = parts.get(first + i);
      long value = part.get();
      Core.compute(CYCLES_PER_PART);
      if (i >= firstWritten) {
        part.set(value + 1);
      }
    }
    return count - firstWritten;
  }

  @Override
  public void check() {
    expect(booked(), parts.stream().mapToLong(TxLong::get).sum(), "the parts' sum");
  }
}
