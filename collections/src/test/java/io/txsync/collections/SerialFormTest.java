package io.txsync.collections;

import static io.txsync.collections.ObjectStreams.read;
import static io.txsync.collections.ObjectStreams.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.testing.DefaultEngineOnly;
import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The checked-in serial forms of the maps, the sets and every view of them. */
@DefaultEngineOnly
class SerialFormTest {
  /** What each fixture was written from. */
  static Map<String, Object> originals() {
    Map<String, Integer> entries = Map.of("one", 1, "two", 2, "three", 3);
    TxHashMap<String, Integer> hash = new TxHashMap<>(entries);
    TxTreeMap<String, Integer> tree = new TxTreeMap<>(entries);
    TxTreeMap<String, Integer> reversed = new TxTreeMap<>(Comparator.<String>reverseOrder());
    reversed.putAll(entries);
    TxTreeSet<String> set = new TxTreeSet<>(entries.keySet());
    Map<String, Object> originals = new TreeMap<>();
    originals.put("TxHashMap", hash);
    originals.put("TxHashMap-keySet", hash.keySet());
    originals.put("TxHashMap-keySetWithValue", hash.keySet(0));
    originals.put("TxHashMap-values", hash.values());
    originals.put("TxHashMap-entrySet", hash.entrySet());
    originals.put("TxHashSet", new TxHashSet<>(entries.keySet()));
    originals.put("TxTreeMap", tree);
    originals.put("TxTreeMap-comparator", reversed);
    originals.put("TxTreeMap-subMap", tree.subMap("one", false, "three", true));
    originals.put("TxTreeMap-descendingMap", tree.descendingMap());
    originals.put("TxTreeMap-keySet", tree.keySet());
    originals.put("TxTreeMap-values", tree.values());
    originals.put("TxTreeMap-entrySet", tree.entrySet());
    originals.put("TxTreeSet", set);
    originals.put("TxTreeSet-subSet", set.subSet("one", "two"));
    originals.put("TxTreeSet-descendingSet", set.descendingSet());
    return originals;
  }

  static Set<String> names() {
    return originals().keySet();
  }

  @ParameterizedTest
  @MethodSource("names")
  void readsTheFormThatVersionOneWrote(String name) throws Exception {
    Object original = originals().get(name);
    Object copy = read(fixture(name));
    assertSame(original.getClass(), copy.getClass());
    if (name.startsWith("TxTree")) {
      assertEquals(contents(original), contents(copy));
    } else {
      assertThat(contents(copy)).containsExactlyInAnyOrderElementsOf(contents(original));
    }
  }

  @Test
  @SuppressWarnings("unchecked") // the fixtures hold strings
  void onlyTheViewsOfASetCanAddAndOnlyWithinTheirRange() throws Exception {
    Set<String> subSet = (Set<String>) read(fixture("TxTreeSet-subSet"));
    assertTrue(subSet.add("six"));
    assertThatIllegalArgumentException().isThrownBy(() -> subSet.add("two"));
    Set<String> keys = (Set<String>) read(fixture("TxTreeMap-keySet"));
    assertThatThrownBy(() -> keys.add("six")).isInstanceOf(UnsupportedOperationException.class);
  }

  @ParameterizedTest
  @MethodSource("names")
  void streamCutOffAnywhereIsRejected(String name) throws Exception {
    byte[] bytes = fixture(name);
    for (int length = 0; length < bytes.length; length++) {
      byte[] prefix = Arrays.copyOf(bytes, length);
      assertThrows(IOException.class, () -> read(prefix), "cut at " + length);
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void streamWithAnInnerPartMissingOrOfTheWrongClassIsRejected(String name) throws Exception {
    Object original = originals().get(name);
    List<Class<?>> parts = new ArrayList<>();
    write(
        original,
        part -> {
          if (part != original && part.getClass().getPackage() == getClass().getPackage()) {
            parts.add(part.getClass());
          }
          return part;
        });
    assertThat(parts).isNotEmpty();
    for (Class<?> victim : parts) {
      for (String impostor : Arrays.asList(null, "impostor")) {
        byte[] bytes = write(original, part -> victim.isInstance(part) ? impostor : part);
        assertThrows(InvalidObjectException.class, () -> read(bytes), victim + " as " + impostor);
      }
    }
  }

  private static List<String> contents(Object object) {
    Collection<?> elements =
        object instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) object;
    return elements.stream().map(String::valueOf).toList();
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = SerialFormTest.class.getResourceAsStream(name + "-1.ser")) {
      return in.readAllBytes();
    }
  }
}
