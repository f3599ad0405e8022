package io.txsync.locks;

import io.txsync.locks.ReadWriteSubject.Side;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;

/**
 * Ours or the JDK's read-write lock, whose monitoring methods have no common interface. Each of its
 * two locks appears as a {@link TxLock}, which is what the other contracts and their helpers take.
 */
interface ReadWriteSubject extends ReadWriteLock {
  enum Side {
    READ,
    WRITE;

    TxLock of(ReadWriteSubject lock) {
      return this == READ ? lock.readLock() : lock.writeLock();
    }

    /** The side whose holder makes this side wait. */
    Side opposite() {
      return this == READ ? WRITE : READ;
    }
  }

  static ReadWriteSubject of(ReadWriteLock lock) {
    return new Forwarder(lock, lock).as(ReadWriteSubject.class);
  }

  ReadWriteLock unwrap();

  @Override
  TxLock readLock();

  @Override
  TxLock writeLock();

  boolean isFair();

  int getReadLockCount();

  int getReadHoldCount();

  int getWriteHoldCount();

  boolean isWriteLocked();

  boolean isWriteLockedByCurrentThread();

  boolean hasQueuedThreads();

  int getQueueLength();

  /** Calls the method of the same name on {@code part} if it has one, or else on the whole lock. */
  record Forwarder(ReadWriteLock whole, Object part) implements InvocationHandler, Serializable {
    <T> T as(Class<T> type) {
      return type.cast(
          Proxy.newProxyInstance(
              ReadWriteSubject.class.getClassLoader(), new Class<?>[] {type}, this));
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
      return switch (method.getName()) {
        case "unwrap" -> whole;
        case "readLock" -> new Forwarder(whole, whole.readLock()).as(TxLock.class);
        case "writeLock" -> new Forwarder(whole, whole.writeLock()).as(TxLock.class);
        case "isLocked" -> of(whole).isWriteLocked();
        case "getHoldCount" ->
            part.equals(whole.readLock())
                ? of(whole).getReadHoldCount()
                : forward(method, arguments);
        case "lock" ->
            whole instanceof AahtmReadWriteLock
                ? forward(method, arguments)
                : forward(Lock.class.getMethod("lock"), null); // the JDK's takes no scout
        default -> forward(method, arguments);
      };
    }

    private Object forward(Method method, Object[] arguments) throws Throwable {
      boolean partHasIt =
          Arrays.stream(part.getClass().getMethods())
              .anyMatch(candidate -> candidate.getName().equals(method.getName()));
      Object target = partHasIt ? part : whole;
      try {
        return target
            .getClass()
            .getMethod(method.getName(), method.getParameterTypes())
            .invoke(target, arguments);
      } catch (InvocationTargetException e) {
        throw e.getCause();
      }
    }
  }
}
