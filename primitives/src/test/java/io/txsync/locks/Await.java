package io.txsync.locks;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Date;
import java.util.List;
import java.util.concurrent.locks.Condition;

/** The ways to wait for a signal. The timed ones wait for as long as their arguments can say. */
@SuppressWarnings({"WaitNotInLoop", "JavaUtilDate"})
enum Await {
  UNTIMED,
  NANOS,
  TIMED,
  UNTIL,
  UNINTERRUPTIBLE;

  private static final List<Await> ALL = List.of(values());

  /** Goes round all the ways as {@code turn} counts up. */
  static Await inTurn(int turn) {
    return ALL.get(turn % ALL.size());
  }

  void on(Condition condition) throws InterruptedException {
    switch (this) {
      case UNTIMED -> condition.await();
      case NANOS -> assertThat(condition.awaitNanos(Long.MAX_VALUE)).isPositive();
      case TIMED -> assertThat(condition.await(Long.MAX_VALUE, DAYS)).isTrue();
      case UNTIL -> assertThat(condition.awaitUntil(new Date(Long.MAX_VALUE))).isTrue();
      case UNINTERRUPTIBLE -> condition.awaitUninterruptibly();
    }
  }
}
