package io.txsync.htm;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.DEBUG;
import static io.txsync.htm.HtmStatus.EXPLICIT;
import static io.txsync.htm.HtmStatus.NESTED;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.HtmStatus.explicit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HtmStatusTest {
  @Test
  void bitsAreThoseOfRtm() {
    assertThat(List.of(EXPLICIT, RETRY, CONFLICT, CAPACITY, DEBUG, NESTED))
        .containsExactly(1, 2, 4, 8, 16, 32);
    assertThat(explicit(0xAB)).isEqualTo(0xAB000001);
  }

  @Test
  void everyCodeComesBack() {
    for (int code = 0; code < 256; code++) {
      assertThat(HtmStatus.code(explicit(code) | NESTED)).isEqualTo(code);
    }
    assertThat(HtmStatus.code(CAPACITY)).isEqualTo(-1);
  }

  @Test
  void commitHasNoCauseAndNoCode() {
    assertThat(HtmStatus.has(COMMITTED, CONFLICT)).isFalse();
    assertThat(HtmStatus.code(COMMITTED)).isEqualTo(-1);
  }

  @Test
  void textNamesEachCause() {
    assertThat(
            Stream.of(COMMITTED, 0, RETRY | CONFLICT, explicit(7) | NESTED, CAPACITY | DEBUG)
                .map(status -> HtmStatus.toString(status)))
        .containsExactly(
            "committed", "other", "retry|conflict", "explicit(7)|nested", "capacity|debug");
  }

  @Test
  void codeOutOfRangeIsRejected() {
    assertThatIllegalArgumentException().isThrownBy(() -> explicit(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> explicit(256));
  }
}
