package io.txsync.collections;

import static io.txsync.collections.FunctionSubject.KEY;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.ChildJvm;
import io.txsync.testing.Crowd;
import io.txsync.testing.DefaultEngineOnly;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.cache.concurrent.ConcurrentMapCache;

/** Code that was written for {@code ConcurrentHashMap}, and knows nothing of transactions. */
class FunctionClientsTest {
  @FunctionSubject.OnAllMaps
  void springCacheCallsEachLoaderOnce(FunctionSubject subject) throws Exception {
    Cache cache = cacheOver(subject);
    AtomicInteger loads = new AtomicInteger();
    Crowd.start(
            4,
            id -> {
              for (long i = 0; i < 200; i++) {
                long key = (i + 50L * (id / 2)) % 200;
                Long loaded =
                    cache.get(
                        key,
                        () -> {
                          loads.incrementAndGet();
                          LockSupport.parkNanos(50_000);
                          return key;
                        });
                assertThat(loaded).isEqualTo(key);
              }
            })
        .join();
    assertThat(loads).hasValue(200);
  }

  @FunctionSubject.OnAllMaps
  void springCacheReportsAFailedLoaderAndLoadsAgain(FunctionSubject subject) {
    Cache cache = cacheOver(subject);
    assertThatThrownBy(
            () ->
                cache.get(
                    KEY,
                    () -> {
                      throw new CancellationException();
                    }))
        .isInstanceOf(Cache.ValueRetrievalException.class)
        .hasCauseInstanceOf(CancellationException.class);
    assertThat(cache.retrieve(KEY, () -> CompletableFuture.completedFuture("loaded")))
        .succeedsWithin(10, SECONDS)
        .isEqualTo("loaded");
  }

  @Tag("slow")
  @DefaultEngineOnly
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 16})
  void streamsAndFuturesOnTheCommonPoolLoseNothing(int parallelism, @TempDir Path folder)
      throws Exception {
    String size = "-Djava.util.concurrent.ForkJoinPool.common.parallelism=" + parallelism;
    assertThat(ChildJvm.run(folder, CommonPoolClient.class, size).lines())
        .containsExactlyElementsOf(
            CommonPoolClient.SUBJECTS.stream()
                .map(subject -> subject + ": 200 loads, 200 values, 600 records, 600 counted")
                .toList());
  }

  @SuppressWarnings("unchecked") // the tests use only keys that are longs
  private static Cache cacheOver(FunctionSubject subject) {
    ConcurrentMap<?, Object> store = subject.empty();
    return new ConcurrentMapCache("cache", (ConcurrentMap<Object, Object>) store, true);
  }

  /** Loaders join futures and streams, while the pool has other tasks that write another map. */
  static final class CommonPoolClient {
    /** Not the JDK's map, which fails if a join runs another loader of the same map. */
    static final List<FunctionSubject> SUBJECTS =
        List.of(FunctionSubject.HASH, FunctionSubject.TREE, FunctionSubject.SUB_MAP);

    private static final int KEYS = 200;

    private CommonPoolClient() {}

    public static void main(String[] args) {
      for (FunctionSubject subject : SUBJECTS) {
        System.out.println(subject + ": " + run(subject));
      }
    }

    private static String run(FunctionSubject subject) {
      Map<Long, Long> cache = subject.empty();
      Map<Long, Long> records = subject.empty();
      Map<Long, Long> counter = subject.empty();
      AtomicInteger loads = new AtomicInteger();
      Consumer<Long> record =
          number -> {
            records.put(number, number);
            counter.merge(KEY, 1L, Long::sum);
          };
      ForkJoinPool pool = ForkJoinPool.commonPool();
      List<CompletableFuture<Void>> others = Collections.synchronizedList(new ArrayList<>());
      Function<Long, Long> loader =
          key -> {
            loads.incrementAndGet();
            CompletableFuture<Long> source = new CompletableFuture<>();
            CompletableFuture<Long> loaded =
                source.thenApplyAsync(value -> value + LongStream.range(0, 64).parallel().sum());
            others.add(loaded.thenRun(() -> record.accept(KEYS + key)));
            others.add(CompletableFuture.runAsync(() -> record.accept(2 * KEYS + key), pool));
            CompletableFuture<Long> unused = source.completeAsync(() -> key);
            return loaded.join();
          };
      LongStream.range(0, KEYS)
          .parallel()
          .forEach(
              key -> {
                others.add(CompletableFuture.runAsync(() -> record.accept(key), pool));
                cache.computeIfAbsent(key, loader);
              });
      others.forEach(CompletableFuture::join);
      return "%s loads, %s values, %s records, %s counted"
          .formatted(loads, cache.size(), records.size(), counter.get(KEY));
    }
  }
}
