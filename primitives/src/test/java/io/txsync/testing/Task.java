package io.txsync.testing;

/** A piece of a test that has no result and may throw anything. */
@FunctionalInterface
public interface Task {
  void run() throws Exception;
}
