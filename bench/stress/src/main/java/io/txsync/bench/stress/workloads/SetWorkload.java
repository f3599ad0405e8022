package io.txsync.bench.stress.workloads;

import io.txsync.stm.Stm;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Moves elements between two sets, singly and in bulk. Each is always in exactly one. */
final class SetWorkload implements Workload {
  private static final int ELEMENTS = 64;

  private final List<Set<Integer>> sets;

  SetWorkload(Supplier<Set<Integer>> factory) {
    sets = List.of(factory.get(), factory.get());
    IntStream.range(0, ELEMENTS).forEach(sets.get(0)::add);
  }

  @Override
  public void step(Worker worker) {
    int side = worker.below(2);
    Set<Integer> from = sets.get(side);
    Set<Integer> to = sets.get(1 - side);
    Integer element = worker.below(ELEMENTS);
    switch (worker.below(32)) {
      case 0 -> Stm.atomic(() -> moveAll(from, to));
      case 1 -> Planned.expectFrom(() -> Stm.atomic(() -> spoil(from, element)));
      case 2, 3, 4 ->
          Stm.atomic(() -> worker.require(from.size() + to.size() == ELEMENTS, "sizes are torn"));
      default ->
          Stm.atomic(
              () ->
                  worker.require(
                      from.remove(element) == to.add(element),
                      "an element is in both sets, or in neither"));
    }
  }

  private static void moveAll(Set<Integer> from, Set<Integer> to) {
    to.addAll(from);
    from.clear();
  }

  private static void spoil(Set<Integer> set, int limit) {
    set.removeIf(element -> element < limit);
    throw new Planned();
  }

  @Override
  public void check() {
    Violation.require(
        sets.stream()
            .flatMap(Set::stream)
            .sorted()
            .toList()
            .equals(IntStream.range(0, ELEMENTS).boxed().toList()),
        "the sets do not hold each element once");
  }
}
