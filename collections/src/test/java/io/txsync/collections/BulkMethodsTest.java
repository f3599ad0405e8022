package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static com.google.common.util.concurrent.Uninterruptibles.awaitUninterruptibly;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;
import java.util.function.ToLongBiFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The methods that only {@code ConcurrentHashMap} has. Most calls are made on both classes. */
class BulkMethodsTest {
  private static final int SIZE = 100;

  private final TxHashMap<Integer, Integer> ours = filled(new TxHashMap<>());
  private final ConcurrentHashMap<Integer, Integer> jdk = filled(new ConcurrentHashMap<>());

  static Stream<Method> withThreshold() {
    return Stream.of(ConcurrentHashMap.class.getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .filter(
            method ->
                method.getParameterCount() > 1 && method.getParameterTypes()[0] == long.class);
  }

  @ParameterizedTest
  @MethodSource("withThreshold")
  void givesWhatTheJdkGivesAtAnyThresholdAndWhenEmpty(Method method) throws Exception {
    for (int round = 0; round < 2; round++) {
      for (long threshold : new long[] {-1, 1, SIZE, Long.MAX_VALUE}) {
        List<Object> expected = outcome(jdk, method, threshold);
        assertThat(outcome(ours, method, threshold)).isEqualTo(expected);
        assertThat(Stm.atomic(() -> outcome(ours, method, threshold))).isEqualTo(expected);
      }
      ours.clear();
      jdk.clear();
    }
  }

  @ParameterizedTest
  @MethodSource("withThreshold")
  void refusesANullFunctionEvenWhenEmpty(Method method) {
    for (Object map : List.of(new ConcurrentHashMap<>(), new TxHashMap<>())) {
      for (int i = 1; i < method.getParameterCount(); i++) {
        Object[] arguments = arguments(method, 1, new ConcurrentLinkedQueue<>());
        if (!method.getParameterTypes()[i].isPrimitive()) {
          arguments[i] = null;
          assertThatThrownBy(() -> invoke(map, method, arguments))
              .isInstanceOf(InvocationTargetException.class)
              .hasCauseInstanceOf(NullPointerException.class);
        }
      }
    }
  }

  @Test
  void sequentialSearchStopsAtTheFirstResult() {
    AtomicInteger calls = new AtomicInteger();
    assertThat(jdk.<Integer>searchKeys(SIZE + 1, key -> calls.incrementAndGet())).isEqualTo(1);
    assertThat(ours.<Integer>searchKeys(SIZE + 1, key -> calls.incrementAndGet())).isEqualTo(2);
    assertThat(calls).hasValue(2);
  }

  @Test
  void reducerNeverSeesTheNullThatItReturned() {
    BiFunction<Integer, Integer, Integer> cancel = (left, right) -> left + right < 0 ? left : null;
    assertThat(jdk.reduceKeys(Long.MAX_VALUE, cancel)).isNull();
    assertThat(ours.reduceKeys(Long.MAX_VALUE, cancel)).isNull();
  }

  @Test
  void otherThreadsHelpFromTheThresholdOn() {
    Thread caller = Thread.currentThread();
    CountDownLatch helped = new CountDownLatch(1);
    ours.forEachKey(
        SIZE,
        key -> {
          if (Thread.currentThread() != caller) {
            helped.countDown();
          }
          assertThat(awaitUninterruptibly(helped, 10, TimeUnit.SECONDS)).isTrue();
        });
  }

  @Test
  void functionsStayInTheCallersTransaction() {
    TxHashSet<Integer> seen = new TxHashSet<>();
    int count =
        Stm.atomic(
            () -> {
              ours.put(-1, -1);
              ours.forEachKey(1, key -> seen.add(Stm.inTransaction() ? key : 0));
              return seen.size();
            });
    assertThat(count).isEqualTo(SIZE + 1);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, Long.MAX_VALUE})
  void passCoversOneInstantWhateverItsFunctionWrites(long threshold) {
    int count =
        ours.reduceKeysToInt(
            threshold,
            key -> {
              ours.clear();
              return 1;
            },
            0,
            Integer::sum);
    assertThat(count).isEqualTo(SIZE);
  }

  @Test
  @SuppressWarnings("HashtableContains") // it is the method under test
  void legacyMethodsAgreeWithTheJdks() {
    assertThat(ours.mappingCount()).isEqualTo(jdk.mappingCount());
    assertThat(Collections.list(ours.keys())).hasSameElementsAs(Collections.list(jdk.keys()));
    assertThat(Collections.list(ours.elements()))
        .hasSameElementsAs(Collections.list(jdk.elements()));
    assertThat(List.of(ours.contains(1000), jdk.contains(1000))).containsOnly(true);
    assertThat(List.of(ours.contains(1), jdk.contains(1))).containsOnly(false);
    assertThatNullPointerException().isThrownBy(() -> ours.contains(null));
    assertThatNullPointerException().isThrownBy(() -> ours.keySet(null));
  }

  @Test
  void keySetWithAValueAddsOnlyAbsentKeys() {
    for (Set<Integer> keys : List.<Set<Integer>>of(ours.keySet(7), jdk.keySet(7))) {
      assertThat(keys.add(1)).isFalse();
      assertThat(keys.addAll(List.of(2, -1))).isTrue();
      assertThat(keys.remove(3)).isTrue();
      assertThatNullPointerException().isThrownBy(() -> keys.add(null));
    }
    assertThat(ours).isEqualTo(jdk).containsEntry(-1, 7);
    assertThat(ours.keySet(7).getMap()).isSameAs(ours);
  }

  @Test
  void newKeySetMapsToTrueAlsoWhenDeserialized() {
    TxHashMap.KeySetView<String, Boolean> set = reserialize(TxHashMap.<String>newKeySet(4));
    set.add("a");
    assertThat(set.getMappedValue()).isTrue();
    assertThat(set.getMap()).isEqualTo(Map.of("a", true));
    assertThatThrownBy(() -> TxHashMap.newKeySet(-1)).isInstanceOf(IllegalArgumentException.class);
  }

  private static <M extends Map<Integer, Integer>> M filled(M map) {
    IntStream.range(0, SIZE).forEach(key -> map.put(key, 1000 + key));
    return map;
  }

  /** The result, and all that the action was given. */
  private static List<Object> outcome(Object map, Method method, long threshold) throws Exception {
    Queue<Integer> seen = new ConcurrentLinkedQueue<>();
    Object result = invoke(map, method, arguments(method, threshold, seen));
    return List.of(String.valueOf(result), seen.stream().sorted().toList());
  }

  private static Object invoke(Object map, Method method, Object[] arguments) throws Exception {
    return map.getClass()
        .getMethod(method.getName(), method.getParameterTypes())
        .invoke(map, arguments);
  }

  private static Object[] arguments(Method method, long threshold, Queue<Integer> seen) {
    // A search must match one item only, since it may return any match.
    int modulus = method.getName().startsWith("search") ? SIZE : 4;
    Function<Object, Object> transform = item -> weight(item) % modulus == 2 ? -weight(item) : null;
    Map<Class<?>, Object> byType = new HashMap<>(primitiveArguments());
    byType.put(Function.class, transform);
    byType.put(
        BiFunction.class,
        (BinaryOperator<Object>) (key, value) -> transform.apply(weight(key, value)));
    byType.put(Consumer.class, (Consumer<Object>) item -> seen.add(weight(item)));
    byType.put(
        BiConsumer.class,
        (BiConsumer<Object, Object>) (key, value) -> seen.add(weight(key, value)));
    Object[] arguments = Stream.of(method.getParameterTypes()).map(byType::get).toArray();
    arguments[0] = threshold;
    if (method.getName().matches("reduce(Keys|Values|Entries)?")) {
      arguments[arguments.length - 1] = (BinaryOperator<Object>) BulkMethodsTest::combine;
    }
    return arguments;
  }

  private static Map<Class<?>, Object> primitiveArguments() {
    return Map.ofEntries(
        Map.entry(int.class, 0),
        Map.entry(long.class, 0L),
        Map.entry(double.class, 0.0),
        Map.entry(IntBinaryOperator.class, (IntBinaryOperator) Integer::sum),
        Map.entry(LongBinaryOperator.class, (LongBinaryOperator) Long::sum),
        Map.entry(DoubleBinaryOperator.class, (DoubleBinaryOperator) Double::sum),
        Map.entry(ToIntFunction.class, (ToIntFunction<Object>) BulkMethodsTest::weight),
        Map.entry(ToLongFunction.class, (ToLongFunction<Object>) BulkMethodsTest::weight),
        Map.entry(ToDoubleFunction.class, (ToDoubleFunction<Object>) BulkMethodsTest::weight),
        Map.entry(ToIntBiFunction.class, (ToIntBiFunction<Object, Object>) BulkMethodsTest::weight),
        Map.entry(
            ToLongBiFunction.class, (ToLongBiFunction<Object, Object>) BulkMethodsTest::weight),
        Map.entry(
            ToDoubleBiFunction.class,
            (ToDoubleBiFunction<Object, Object>) BulkMethodsTest::weight));
  }

  private static Object combine(Object left, Object right) {
    if (left instanceof Map.Entry) {
      return weight(left) > weight(right) ? left : right;
    }
    return weight(left) + weight(right);
  }

  private static int weight(Object item) {
    return item instanceof Map.Entry<?, ?> entry
        ? weight(entry.getKey(), entry.getValue())
        : (Integer) item;
  }

  private static int weight(Object key, Object value) {
    return SIZE * (Integer) key + (Integer) value;
  }
}
