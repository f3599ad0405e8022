package io.txsync.bench.papers;

import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The Hybrid NOrec paper's deque: half of the threads push and pop at each end. */
final class DequeBench extends Workload {
  /** Enough that the ends seldom meet. */
  private static final int INITIAL_LENGTH = 1000;

  /** Two items of one ring, so that the ends share no line. The deque lies from left to right. */
  private final Item left;

  private final Item right = new Item(-1, null);

  DequeBench(Sync sync, int threads) {
    super(sync, threads);
    Stream<Item> items = IntStream.range(0, INITIAL_LENGTH).mapToObj(key -> new Item(key, null));
    this.left = Item.ringOf(Stream.concat(items, Stream.of(right)).toList());
    book(0, INITIAL_LENGTH);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    Item end = thread % 2 == 0 ? left : right;
    int inward = thread % 2 == 0 ? Item.AFTER : Item.BEFORE;
    boolean pushes = random.nextBoolean();
    book(thread, sync.<Integer>atomic(() -> pushes ? push(end, inward) : pop(end, inward)));
  }

  private int push(Item end, int inward) {
    end.attach(inward, new Item(0, null));
    return 1;
  }

  private int pop(Item end, int inward) {
    Item first = end.neighbour(inward);
    if (first == left || first == right) {
      return 0;
    }
    first.detach();
    return -1;
  }

  @Override
  public void check() {
    expect(booked(), left.verifyRing().size() - 1, "the deque's length");
  }
}
