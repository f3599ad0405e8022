package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other people's bytecode. */
@Tag("slow")
class LibrariesIT {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "com.google.common.cache.Cache",
        "org.h2.Driver",
        "org.apache.lucene.index.IndexWriter"
      })
  void everyClassOfALargeJarPassesTheVerifier(String member) throws Exception {
    Path jar = Jvm.homeOf(Class.forName(member));
    Path guavasDependency =
        Jvm.homeOf(Class.forName("com.google.common.util.concurrent.internal.InternalFutures"));
    URL[] path = {jar.toUri().toURL(), guavasDependency.toUri().toURL()};
    List<String> names = classesIn(jar);
    Set<String> verified = new HashSet<>();
    try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      for (String name : names) {
        try {
          var unused = loader.loadClass(name).getDeclaredConstructors(); // links, and so verifies
          verified.add(name);
        } catch (NoClassDefFoundError e) {
          assertThat(names)
              .as("only an optional dependency may be missing")
              .doesNotContain(e.getMessage().replace('/', '.'));
        }
      }
    }
    assertThat(verified.size()).isGreaterThan(names.size() * 9 / 10);
    List<String> sites =
        LiveReport.text()
            .lines()
            .filter(
                line ->
                    names.stream()
                        .anyMatch(
                            name -> line.startsWith(name + ".") || line.startsWith(name + ":")))
            .toList();
    assertThat(sites).hasSizeGreaterThan(10).allMatch(line -> line.endsWith(" scouts"));
  }

  private static List<String> classesIn(Path jar) throws IOException {
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.stream()
          .map(JarEntry::getName)
          .filter(name -> name.endsWith(".class") && !name.contains("-")) // META-INF, module-info
          .map(name -> name.substring(0, name.lastIndexOf('.')).replace('/', '.'))
          .toList();
    }
  }

  /** A segment of Guava's cache is a subclass of {@link ReentrantLock}. */
  @Test
  void guavasCacheScoutsUnderLoadAndLosesNoUpdate() throws Exception {
    int threadCount = 4;
    int increments = 20_000;
    ExecutorService threads = Executors.newFixedThreadPool(threadCount);
    try {
      do {
        Map<Integer, Integer> cache =
            CacheBuilder.newBuilder()
                .concurrencyLevel(1)
                .maximumSize(1000)
                .<Integer, Integer>build()
                .asMap();
        Runnable work =
            () -> {
              for (int i = 0; i < increments; i++) {
                increment(cache, i % 100);
              }
            };
        for (Future<Object> result :
            threads.invokeAll(Collections.nCopies(threadCount, Executors.callable(work)))) {
          result.get();
        }
        assertThat(cache.values()).hasSize(100).containsOnly(threadCount * increments / 100);
      } while (LiveReport.endings("com.google.common.cache.").getOrDefault(UNLOCK, 0L) < 100);
    } finally {
      threads.shutdownNow();
    }
  }

  private static void increment(Map<Integer, Integer> cache, int key) {
    Integer old = cache.putIfAbsent(key, 1);
    while (old != null && !cache.replace(key, old, old + 1)) {
      old = cache.get(key);
    }
  }
}
