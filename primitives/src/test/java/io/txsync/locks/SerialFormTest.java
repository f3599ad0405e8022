package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.Serialization;
import io.txsync.testing.Worker;
import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidObjectException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;

/**
 * Reads streams that version 0.1.0 wrote. They stand for users' stored data, so never regenerate
 * one: a new format gets new files.
 */
class SerialFormTest {
  @Test
  void storedTicketLockIsFair() throws Exception {
    TicketLock lock = (TicketLock) Serialization.read(fixture("fair-ticket-lock"));
    assertThat(lock.isFair()).isTrue();
    assertThat(isFreeForOthers(lock)).isTrue();
  }

  @Test
  void storedScoutingLockFollowsThePapersPolicy() throws Exception {
    AahtmTicketLock lock = (AahtmTicketLock) Serialization.read(fixture("paper-aahtm-lock"));
    assertThat(lock.isFair()).isTrue();
    assertThat(ScoutPolicyTest.scoutsByPlace(lock)).containsExactly(0, 4, 4, 0, 0);
  }

  @Test
  void storedConditionBelongsToItsStoredLock() throws Exception {
    Object[] pair = (Object[]) Serialization.read(fixture("lock-and-condition"));
    AahtmTicketLock lock = (AahtmTicketLock) pair[0];
    Condition condition = (Condition) pair[1];
    assertThat(lock.isFair()).isFalse();
    Worker<Void> waiter = startWaiting(lock, condition::await);
    holding(lock, condition::signal);
    waiter.join();
  }

  @Test
  void storedPoliciesKeepTheirKnobs() throws Exception {
    assertThat((Object[]) Serialization.read(fixture("policies")))
        .containsExactly(
            ScoutPolicy.adaptive(),
            ScoutPolicy.always(),
            ScoutPolicy.inLine(3, 5, 7).withMaxScouts(2));
  }

  @Test
  void copyKeepsItsPolicyBesideAnIdleStrategy() throws Exception {
    TxLock lock =
        new AahtmTicketLock(false, ScoutPolicy.always(), new IdleStrategyContract.Throwing());
    assertThat(ScoutPolicyTest.scoutsInUncontendedUse(Serialization.copy(lock), 3)).isEqualTo(3);
  }

  @Test
  void damagedPolicyIsRejected() throws Exception {
    int marker = 0x12345678;
    ByteBuffer stream = ByteBuffer.wrap(Serialization.write(ScoutPolicy.inLine(marker, 1, 2)));
    int offset = 0;
    while (stream.getInt(offset) != marker) {
      offset++;
    }
    stream.putInt(offset, 0);
    assertThatThrownBy(() -> Serialization.read(stream.array()))
        .isInstanceOf(InvalidObjectException.class)
        .hasMessageContaining("tries");
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = SerialFormTest.class.getResourceAsStream(name + "-v1.ser")) {
      return in.readAllBytes();
    }
  }
}
