package io.txsync.agent.compiler;

import static io.txsync.agent.compiler.Sections.endingOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.agent.sandbox.Endings;
import io.txsync.collections.TxDeque;
import io.txsync.collections.TxTreeMap;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Scratch;
import io.txsync.stm.runtime.Transactions;
import io.txsync.stm.standin.AgentStandIns;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.Type;

class LibraryMethodsTest {
  @Test
  void everyStandInReplacesARealMethod() {
    List<Callee> used = new ArrayList<>();
    for (Callee real : methodsOf(Accesses.class, Scouts.class, Scratch.class, Transactions.class)) {
      try {
        used.add(LibraryMethods.standInFor(real));
      } catch (Refusal none) {
        // Such a method ends a scout.
      }
    }
    assertThat(used).doesNotContainNull().containsAll(methodsOf(AgentStandIns.class));
  }

  @Test
  void everyPublicAccessHasAStandIn() throws Refusal {
    for (Callee access : methodsOf(Accesses.class)) {
      if (Modifier.isPublic(access.access())) {
        assertThat(LibraryMethods.standInFor(access)).isNotNull();
      }
    }
  }

  @Test
  void scoutReadsThroughASnapshot() {
    Sections.assertFaithful(() -> new TxLong(7), cell -> Stm.snapshot(() -> cell.get() + 1));
  }

  @Test
  void scoutGoesThroughATreeMap() {
    Sections.assertFaithful(
        () -> new TxTreeMap<>(Map.of(1, 10, 2, 20, 3, 30)),
        map -> {
          map.put(4, map.remove(2) + map.merge(1, 5, Integer::sum));
          return map.get(4) * 100L + map.firstKey() * 10L + map.size();
        });
  }

  @Test
  void scoutGoesThroughADeque() {
    Sections.assertFaithful(
        () -> new TxDeque<>(List.of(1, 2, 3)),
        deque -> {
          deque.addLast(deque.pollFirst() + 10);
          return deque.peekLast() * 100L + deque.peekFirst() * 10L + deque.size();
        });
  }

  @Test
  void outsideEndsTheScout() {
    assertThat(endingOf(new TxLong(0), cell -> Stm.outside(() -> cell.get())))
        .isEqualTo(Endings.STOPPED);
  }

  @Test
  void retryEndsTheScout() {
    Sections.Body<TxLong> retries =
        cell -> {
          Stm.retry();
          return 0;
        };
    assertThat(endingOf(new TxLong(0), retries)).startsWith("no stand-in");
  }

  private static List<Callee> methodsOf(Class<?>... types) {
    return Stream.of(types)
        .flatMap(type -> Stream.of(type.getDeclaredMethods()))
        .filter(method -> !method.isSynthetic())
        .map(LibraryMethodsTest::calleeOf)
        .toList();
  }

  private static Callee calleeOf(Method method) {
    return new Callee(
        method.getDeclaringClass(),
        method.getName(),
        Type.getMethodDescriptor(method),
        method.getModifiers());
  }
}
