package io.txsync.agent.compiler;

import static io.txsync.agent.compiler.Sections.assertFaithful;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.agent.sandbox.Endings;
import io.txsync.stm.Scouting;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The harness can fail. */
class SectionsTest {
  @Test
  void wrongResultIsNoticed() {
    assertThatThrownBy(() -> assertFaithful(Object::new, state -> Scouting.isActive() ? 1 : 2))
        .hasMessageContaining(Endings.STOPPED);
  }

  @Test
  void changeDeepInTheStateIsNoticed() {
    long[] leaf = new long[3];
    AtomicInteger counter = new AtomicInteger();
    HeapSnapshot before = new HeapSnapshot(Map.of("key", List.of(leaf, counter)));
    leaf[2] = 1;
    counter.set(1);
    assertThat(before.changes()).containsExactlyInAnyOrder("an element", "value");
  }
}
