package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static io.txsync.collections.ObjectStreams.read;
import static io.txsync.collections.ObjectStreams.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.testing.DefaultEngineOnly;
import java.io.InvalidObjectException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Cycles and damage in the streams of both maps and both sets. */
class MapSerializationTest {
  static final class Member implements Serializable, Comparable<Member> {
    private static final long serialVersionUID = 1;

    @SuppressWarnings("serial") // the tests supply serializable ones
    final Map<String, Object> registry;

    @SuppressWarnings("serial")
    Set<Member> club;

    Member(Map<String, Object> registry) {
      this.registry = registry;
    }

    @Override
    public int compareTo(Member other) {
      return Integer.compare(hashCode(), other.hashCode());
    }
  }

  @ParameterizedTest
  @EnumSource
  void valuesThatReferToTheMapReferToItsCopy(MapKind kind) {
    Map<String, Object> map = kind.empty();
    Member member = new Member(map);
    map.put("member", member);
    map.put("self", map);

    Map<String, Object> copy = reserialize(map);
    assertThat(copy.get("self")).isSameAs(copy);
    assertThat(((Member) copy.get("member")).registry).isSameAs(copy);
    assertThat(copy.toString()).contains("self=(this Map)");

    Member memberCopy = reserialize(member);
    assertThat(memberCopy.registry.get("member")).isSameAs(memberCopy);
  }

  @ParameterizedTest
  @EnumSource
  void streamWithAPartMissingIsRejected(MapKind kind) throws Exception {
    Map<String, String> map = kind.copyOf(Map.of("key", "value"));
    byte[] noValue = write(map, part -> part.equals("value") ? null : part);
    byte[] noStore =
        write(map, part -> part instanceof Map || part instanceof String ? part : null);
    assertThatThrownBy(() -> read(noValue)).isInstanceOf(InvalidObjectException.class);
    assertThatThrownBy(() -> read(noStore)).isInstanceOf(InvalidObjectException.class);
  }

  @Test
  @DefaultEngineOnly
  void capacityIsNotInTheStream() throws Exception {
    assertThat(write(new TxHashMap<>(1 << 20), part -> part))
        .isEqualTo(write(new TxHashMap<>(0), part -> part));
  }

  @ParameterizedTest
  @EnumSource
  void elementsThatReferToTheSetReferToItsCopy(MapKind kind) {
    Member member = new Member(null);
    member.club = kind.setOf(List.of(member));
    Set<Member> club = reserialize(member.club);
    assertSame(club, club.iterator().next().club);
    Member copy = reserialize(member);
    assertTrue(copy.club.contains(copy));
  }

  @Test
  void subMapThatItsMapHoldsStaysALiveViewOfTheCopy() {
    TxTreeMap<String, Object> map = new TxTreeMap<>();
    Map<String, Object> head = map.headMap("m");
    map.put("head", new Member(head));

    TxTreeMap<String, Object> copy = reserialize(map);
    ((Member) copy.get("head")).registry.put("a", 1);
    assertEquals(1, copy.get("a"));
    Map<String, Object> headCopy = reserialize(head);
    assertSame(headCopy, ((Member) headCopy.get("head")).registry);
  }

  @ParameterizedTest
  @EnumSource
  void snapshotsAreSerializable(MapKind kind) {
    assertEquals(Map.of(0, 0), reserialize(kind.snapshot(kind.numbers(1))));
    assertEquals(Set.of(0), reserialize(kind.snapshot(kind.setOf(List.of(0)))));
  }

  @ParameterizedTest
  @EnumSource
  void streamThatBypassesTheProxyIsRejected(MapKind kind) throws Exception {
    Object store = kind == MapKind.HASH ? new HashStore<>(2) : new TreeStore<>(null, List.of());
    byte[] bytes = write(kind.empty(), part -> part instanceof Map ? part : store);
    assertThatThrownBy(() -> read(bytes)).isInstanceOf(InvalidObjectException.class);
  }

  @Test
  void streamWithKeysThatCannotBeComparedIsRejected() throws Exception {
    byte[] bytes = write(MapKind.TREE.numbers(3), part -> part.equals(1) ? "one" : part);
    assertThatThrownBy(() -> read(bytes)).isInstanceOf(InvalidObjectException.class);
  }

  @Test
  void streamWithKeysOutOfOrderOrRepeatedGivesAValidTree() throws Exception {
    byte[] bytes =
        write(MapKind.TREE.numbers(20), part -> part instanceof Integer key ? key * 3 % 7 : part);
    TxTreeMap<?, ?> map = (TxTreeMap<?, ?>) read(bytes);
    TreeInvariants.check(map);
    assertEquals(MapKind.TREE.numbers(7), map);
  }
}
