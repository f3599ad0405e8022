package io.txsync.locks;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.TxInt;
import io.txsync.testing.Serialization;
import java.io.InputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** As {@link SerialFormTest}, for the locks without tickets. Never regenerate a fixture. */
class LockFamilySerialFormTest {
  @ParameterizedTest
  @CsvSource({
    "tatas-lock, TatasLock, false, 0",
    "priority-tatas-lock, PriorityTatasLock, false, 0",
    "always-aahtm-tatas-lock, AahtmTatasLock, false, 3",
    "always-aahtm-priority-tatas-lock, AahtmPriorityTatasLock, false, 3",
    "always-fair-aahtm-mutex, AahtmMutex, true, 3"
  })
  void storedLockKeepsItsFairnessAndItsPolicy(String name, String type, boolean fair, int scouts)
      throws Exception {
    TxLock lock = read(name);
    assertThat(lock.getClass().getSimpleName()).isEqualTo(type);
    assertThat(lock.isFair()).isEqualTo(fair);
    assertThat(ScoutPolicyTest.scoutsInUncontendedUse(lock, 3)).isEqualTo(scouts);
  }

  /** Each was stored with a fair fallback, and a back end that has no room for writes. */
  @ParameterizedTest
  @CsvSource({
    "hle-lock, 1, EAGER",
    "eager-lock, 3, EAGER",
    "lazy-lock, 3, LAZY",
    "sandboxed-lock, 3, SANDBOXED"
  })
  void storedElidingLockKeepsItsParts(String name, int attempts, String mode) throws Exception {
    ElidingLock lock = (ElidingLock) read(name);
    TxInt cell = new TxInt(0);
    lock.atomic(() -> cell.set(1));
    assertThat(lock.stats().capacityAborts()).isEqualTo(attempts);
    assertThat(lock.mode.name()).isEqualTo(mode);
    assertThat(lock.isFair()).isTrue();
  }

  private static TxLock read(String name) throws Exception {
    try (InputStream in = LockFamilySerialFormTest.class.getResourceAsStream(name + "-v1.ser")) {
      return (TxLock) Serialization.read(in.readAllBytes());
    }
  }
}
