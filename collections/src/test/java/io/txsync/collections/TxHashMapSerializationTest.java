package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class TxHashMapSerializationTest {
  static final class Member implements Serializable {
    private static final long serialVersionUID = 1;
    final TxHashMap<String, Object> registry;

    Member(TxHashMap<String, Object> registry) {
      this.registry = registry;
    }
  }

  @Test
  void readsTheFormThatVersionOneWrote() throws Exception {
    try (InputStream in = getClass().getResourceAsStream("TxHashMap-1.ser")) {
      assertThat(read(in.readAllBytes()))
          .isInstanceOf(TxHashMap.class)
          .isEqualTo(Map.of("one", 1, "two", 2, "three", 3));
    }
  }

  @Test
  void valuesThatReferToTheMapReferToItsCopy() {
    TxHashMap<String, Object> map = new TxHashMap<>();
    Member member = new Member(map);
    map.put("member", member);
    map.put("self", map);

    TxHashMap<String, Object> copy = reserialize(map);
    assertThat(copy.get("self")).isSameAs(copy);
    assertThat(((Member) copy.get("member")).registry).isSameAs(copy);
    assertThat(copy.toString()).contains("self=(this Map)");

    Member memberCopy = reserialize(member);
    assertThat(memberCopy.registry.get("member")).isSameAs(memberCopy);
  }

  @Test
  void capacityIsNotInTheStream() throws Exception {
    assertThat(write(new TxHashMap<>(1 << 20), part -> part))
        .isEqualTo(write(new TxHashMap<>(0), part -> part));
  }

  @Test
  void streamWithAPartMissingIsRejected() throws Exception {
    Map<String, String> map = new TxHashMap<>(Map.of("key", "value"));
    byte[] noValue = write(map, part -> part.equals("value") ? null : part);
    byte[] noTable =
        write(map, part -> part instanceof Map || part instanceof String ? part : null);
    assertThatThrownBy(() -> read(noValue)).isInstanceOf(InvalidObjectException.class);
    assertThatThrownBy(() -> read(noTable)).isInstanceOf(InvalidObjectException.class);
  }

  @Test
  void streamThatBypassesTheProxyIsRejected() throws Exception {
    byte[] bytes =
        write(new TxHashMap<>(), part -> part instanceof Map ? part : new HashStore<>(2));
    assertThatThrownBy(() -> read(bytes)).isInstanceOf(InvalidObjectException.class);
  }

  @Test
  void streamCutOffAnywhereIsRejected() throws Exception {
    byte[] bytes = write(Fixtures.numbers(3), part -> part);
    for (int length = 0; length < bytes.length; length++) {
      byte[] prefix = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> read(prefix)).isInstanceOf(IOException.class);
    }
  }

  private static byte[] write(Object object, UnaryOperator<Object> substitute) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out =
        new ObjectOutputStream(bytes) {
          {
            enableReplaceObject(true);
          }

          @Override
          protected Object replaceObject(Object part) {
            return substitute.apply(part);
          }
        }) {
      out.writeObject(object);
    }
    return bytes.toByteArray();
  }

  private static Object read(byte[] bytes) throws IOException, ClassNotFoundException {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return in.readObject();
    }
  }
}
