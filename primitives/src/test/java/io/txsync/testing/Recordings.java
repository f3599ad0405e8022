package io.txsync.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import jdk.jfr.Event;
import jdk.jfr.EventSettings;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/** Makes flight recordings. */
public final class Recordings {
  /**
   * Java 17 keeps its pool of strings from one recording to the next, and so loses them, until a
   * thread that wrote to an earlier recording writes again. Each test has a new thread.
   */
  private static final ExecutorService VETERAN =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread thread = new Thread(work);
            thread.setDaemon(true);
            return thread;
          });

  private static final class Greeting extends Event {}

  private Recordings() {}

  /** Returns the events called {@code name} that the calling thread emits during {@code work}. */
  public static List<RecordedEvent> of(String name, Task work) throws Exception {
    return of(name, settings -> {}, work);
  }

  /** As {@link #of(String, Task)}, with other settings than the event's own. */
  public static List<RecordedEvent> of(String name, Consumer<EventSettings> settings, Task work)
      throws Exception {
    Path file = Files.createTempFile("txsync", ".jfr");
    try (Recording recording = new Recording()) {
      settings.accept(recording.enable(name));
      recording.start();
      VETERAN.submit(() -> new Greeting().commit()).get();
      work.run();
      recording.stop();
      recording.dump(file);
      long thread = Thread.currentThread().getId();
      return RecordingFile.readAllEvents(file).stream()
          .filter(event -> event.getEventType().getName().equals(name))
          .filter(event -> event.getThread().getJavaThreadId() == thread)
          .toList();
    } finally {
      Files.delete(file);
    }
  }

  /** How an event names an object. */
  public static String nameOf(Object object) {
    return object.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(object));
  }

  /** How an event names the line that is {@code offset} lines below the caller's. */
  public static String line(int offset) {
    StackTraceElement caller = new Throwable().getStackTrace()[1];
    return "(" + caller.getFileName() + ":" + (caller.getLineNumber() + offset) + ")";
  }

  /** Returns an action that has another thread do {@code work}, on its first few calls only. */
  public static Task interference(int times, Task work) {
    int[] calls = {0};
    return () -> {
      if (calls[0]++ < times) {
        Worker.run(work).join();
      }
    };
  }
}
