package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static io.txsync.agent.it.Scouts.endingsOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Scouting;
import java.io.InputStream;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;

/** Isolated class loaders scout, and the agent keeps none of them alive. */
class ClassLoadersIT {
  private interface Use {
    Set<String> endingsWith(Runnable plugin) throws Exception;
  }

  @Test
  void loaderWithItsOwnCopyOfTheLibraryScoutsAndIsCollected() throws Exception {
    awaitCollection(scoutInNewLoader(plugin -> endingsOf(plugin::run)));
  }

  @Test
  void longLivedSiteLetsGoOfTheKeysThatItScouted() throws Exception {
    awaitCollection(
        scoutInNewLoader(
            key -> {
              Map<Object, Integer> map = new TreeMap<>(Map.of(key, 1));
              return Scouts.endingsOfScoutOnly(() -> map.put(key, 2));
            }));
  }

  @Test
  void closingALoaderWhoseClassFilesWereReadClosesNoOthersStream() throws Exception {
    URL[] jar = {urlOf(org.h2.Driver.class)};
    ClassLoader platform = ClassLoader.getPlatformClassLoader();
    try (URLClassLoader reader = new URLClassLoader(jar, platform);
        InputStream in = reader.getResourceAsStream("org/h2/Driver.class")) {
      try (URLClassLoader other = new URLClassLoader(jar, platform)) {
        other.loadClass("org.h2.engine.Database");
      }
      assertThat(in.readAllBytes()).isNotEmpty();
    }
  }

  private static Reference<ClassLoader> scoutInNewLoader(Use use) throws Exception {
    URL[] path = {urlOf(Plugin.class), urlOf(Scouting.class), urlOf(IdleStrategy.class)};
    try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Runnable plugin =
          loader
              .loadClass(Plugin.class.getName())
              .asSubclass(Runnable.class)
              .getConstructor()
              .newInstance();
      assertThat(use.endingsWith(plugin)).containsExactly(UNLOCK);
      return new WeakReference<>(loader);
    }
  }

  private static URL urlOf(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  private static void awaitCollection(Reference<ClassLoader> loader) throws InterruptedException {
    for (int i = 0; i < 50 && !loader.refersTo(null); i++) {
      Thread.sleep(100); // the compiler's thread may still be rehearsing
      System.gc();
    }
    assertThat(loader.get()).isNull();
  }
}
