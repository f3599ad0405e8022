package io.txsync.collections;

import io.txsync.stm.Stm;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The maps on which the tests of {@code compute} and its kin run. */
enum FunctionSubject {
  JDK,
  HASH,

  /** A hash map whose calls take the fast path, which a thread's or a map's first call cannot. */
  WARM_HASH,

  TREE,
  SUB_MAP;

  /** The key whose function a test is about. */
  static final long KEY = 0;

  /** Runs a test on all but the JDK's map, which does not promise the same. */
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "JDK")
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.METHOD)
  @interface OnTxMaps {}

  /** Runs a test on every map. */
  @ParameterizedTest
  @EnumSource
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.METHOD)
  @interface OnAllMaps {}

  <V> ConcurrentMap<Long, V> empty() {
    return switch (this) {
      case JDK -> new ConcurrentHashMap<>();
      case HASH -> new TxHashMap<>();
      case WARM_HASH -> warmedBeforeEachCall(new TxHashMap<>());
      case TREE -> new TxTreeMap<>();
      case SUB_MAP -> new TxTreeMap<Long, V>().subMap(-1L, Long.MAX_VALUE).descendingMap();
    };
  }

  <V> ConcurrentMap<Long, V> withKey(V value) {
    ConcurrentMap<Long, V> map = empty();
    map.put(KEY, value);
    return map;
  }

  /** Returns a key with the hash code of {@link #KEY}, which is the one with number 0. */
  static long collidingKey(int number) {
    return number * 0x1_0000_0001L;
  }

  @SuppressWarnings("unchecked") // the proxy has that interface
  private static <V> ConcurrentMap<Long, V> warmedBeforeEachCall(ConcurrentMap<Long, V> map) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getName().matches("compute.*|merge") && !Stm.inTransaction()) {
            map.computeIfPresent(-Thread.currentThread().getId(), (key, value) -> value);
          }
          try {
            return method.invoke(map, arguments);
          } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
          }
        };
    return (ConcurrentMap<Long, V>)
        Proxy.newProxyInstance(
            FunctionSubject.class.getClassLoader(), new Class<?>[] {ConcurrentMap.class}, handler);
  }
}
