package io.txsync.bench.papers;

import io.txsync.htm.sim.machine.Core;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * RandomGraph, of the Refereeing paper: look-ups, insertions and removals in equal parts, in a list
 * of vertices. A new vertex gets up to four random neighbours. Nearly any two updates conflict.
 */
final class GraphBench extends Workload {
  /** Half are present, so a transaction reads some 60 lines, as in the paper. */
  private static final int KEYS = 128;

  private static final int NEIGHBOURS = 4;

  /** The paper counts 11,000 instructions to a transaction, which passes some 100 vertices. */
  private static final int CYCLES_PER_VERTEX = 100;

  /** The value of a vertex is an immutable list of its neighbours. */
  private final Item vertices =
      Item.ringOf(IntStream.range(0, KEYS / 2).mapToObj(i -> new Item(2 * i, List.of())).toList());

  GraphBench(Sync sync, int threads) {
    super(sync, threads);
    book(0, KEYS / 2);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int key = random.nextInt(KEYS);
    int[] wanted = random.ints(NEIGHBOURS, 0, KEYS).toArray();
    switch (random.nextInt(3)) {
      case 0 -> sync.atomic(() -> find(key) != null);
      case 1 -> book(thread, sync.<Integer>atomic(() -> insert(key, wanted)));
      default -> book(thread, sync.<Integer>atomic(() -> remove(key)));
    }
  }

  private @Nullable Item find(int key) {
    for (Item at = vertices.neighbour(Item.AFTER); at != vertices; at = at.neighbour(Item.AFTER)) {
      Core.compute(CYCLES_PER_VERTEX);
      if (at.key == key) {
        return at;
      }
    }
    return null;
  }

  private int insert(int key, int[] wanted) {
    if (find(key) != null) {
      return 0;
    }
    Item vertex = new Item(key, List.of());
    vertices.attach(Item.AFTER, vertex);
    for (int other : wanted) {
      Item neighbour = find(other);
      if (neighbour != null && neighbour != vertex && !edgesOf(vertex).contains(neighbour)) {
        vertex.setValue(Stream.concat(edgesOf(vertex).stream(), Stream.of(neighbour)).toList());
        neighbour.setValue(Stream.concat(edgesOf(neighbour).stream(), Stream.of(vertex)).toList());
      }
    }
    return 1;
  }

  private int remove(int key) {
    Item vertex = find(key);
    if (vertex == null) {
      return 0;
    }
    for (Item neighbour : edgesOf(vertex)) {
      neighbour.setValue(edgesOf(neighbour).stream().filter(other -> other != vertex).toList());
    }
    vertex.detach();
    return -1;
  }

  @SuppressWarnings("unchecked") // a vertex holds nothing else
  private static List<Item> edgesOf(Item vertex) {
    return (List<Item>) Objects.requireNonNull(vertex.value());
  }

  @Override
  public void check() {
    List<Item> all = vertices.verifyRing();
    expect(
        booked(), all.stream().map(vertex -> vertex.key).distinct().count(), "the graph's order");
    for (Item vertex : all) {
      for (Item neighbour : edgesOf(vertex)) {
        require(all.contains(neighbour) && edgesOf(neighbour).contains(vertex), "an edge dangles");
      }
    }
  }
}
