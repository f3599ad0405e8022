package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static io.txsync.collections.ObjectStreams.read;
import static io.txsync.collections.ObjectStreams.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TxDequeSerializationTest {
  @Test
  void readsTheFormThatVersionOneWrote() throws Exception {
    try (InputStream in = getClass().getResourceAsStream("TxDeque-1.ser")) {
      TxDeque<?> deque = (TxDeque<?>) read(in.readAllBytes());
      assertThat(deque.snapshot()).isEqualTo(List.of("one", "two", "three"));
      assertThat(deque.remainingCapacity()).isEqualTo(2);
    }
  }

  @Test
  void elementsThatReferToTheDequeReferToItsCopy() {
    TxDeque<Object> deque = new TxDeque<>();
    Object[] holder = {deque};
    deque.add(holder);
    deque.add(deque);

    Object[] holderCopy = reserialize(holder);
    TxDeque<?> copy = (TxDeque<?>) holderCopy[0];
    assertThat(copy.getFirst()).isSameAs(holderCopy);
    assertThat(copy.getLast()).isSameAs(copy);
    assertThat(copy.toString()).endsWith("(this Collection)]");
  }

  @Test
  void copyCanBeWaitedOn() throws Exception {
    TxDeque<Integer> copy = reserialize(new TxDeque<Integer>(1));
    var taker = BackgroundCall.blocked(copy::take);
    copy.add(7);
    assertThat(taker.result()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1})
  void capacityThatIsNotPositiveIsRejected(int capacity) throws Exception {
    int marker = 0x12345678;
    ByteBuffer bytes = ByteBuffer.wrap(write(new TxDeque<>(marker), part -> part));
    int offset = 0;
    while (bytes.getInt(offset) != marker) {
      offset++;
    }
    bytes.putInt(offset, capacity);
    byte[] corrupt = new byte[bytes.remaining()];
    bytes.get(corrupt);
    assertThatThrownBy(() -> read(corrupt)).isInstanceOf(InvalidObjectException.class);
  }

  @Test
  void streamThatLacksReplacesOrBypassesTheProxyIsRejected() throws Exception {
    for (Object store : Arrays.asList(null, "impostor", new DequeStore<>(1, List.of()))) {
      byte[] bytes = write(new TxDeque<>(), part -> part instanceof TxDeque ? part : store);
      assertThatThrownBy(() -> read(bytes)).isInstanceOf(InvalidObjectException.class);
    }
  }

  @Test
  void streamCutOffAnywhereIsRejected() throws Exception {
    byte[] bytes = write(new TxDeque<>(List.of(1, 2, 3)), part -> part);
    for (int length = 0; length < bytes.length; length++) {
      byte[] prefix = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> read(prefix)).isInstanceOf(IOException.class);
    }
  }
}
