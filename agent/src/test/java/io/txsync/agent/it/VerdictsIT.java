package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.AahtmTicketLock;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.regex.Pattern;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the agent says of each site, and what a site costs. */
class VerdictsIT {
  private static final String MEASURED =
      ": \\d+\\.\\d\\d times the throughput.*contended for \\d+ ms";

  private final Lock jdk = new ReentrantLock();
  private final Lock aahtm = new AahtmTicketLock();
  private long count;
  private volatile boolean stopped;

  @Test
  void siteThatNeverWaitedSaysSo() throws Exception {
    Lock lock = new ReentrantLock();
    lock.lock();
    try {
      assertThat(LiveReport.text())
          .containsPattern(verdictAt("siteThatNeverWaitedSaysSo", ": no call has had to wait"));
    } finally {
      lock.unlock();
    }
  }

  @Test
  void contendedSitesOfEveryKindGetAMeasuredGainInTheReportAndInARecording(@TempDir Path folder)
      throws Exception {
    contendUntilMeasured("underJdkLock", this::underJdkLock);
    contendUntilMeasured("underAahtmLock", this::underAahtmLock);
    contendUntilMeasured("underMonitor", this::underMonitor);

    Path file = folder.resolve("verdicts.jfr");
    try (Recording recording = new Recording()) {
      recording.enable("txsync.ScoutVerdict");
      recording.start();
      recording.stop();
      recording.dump(file);
    }
    List<RecordedEvent> events =
        RecordingFile.readAllEvents(file).stream()
            .filter(event -> event.hasField("site") && event.getString("site").contains("IT.under"))
            .toList();
    assertThat(events).hasSize(3);
    for (RecordedEvent event : events) {
      assertThat(event.getDouble("gain")).isPositive();
      assertThat(event.getDuration("contended")).isPositive();
      assertThat(event.getString("verdict"))
          .startsWith(event.getBoolean("scouts") ? "scouts" : "does not scout");
    }
  }

  @Test
  void callThatScoutsAllocatesNothing() throws Exception {
    Lock lock = Scouts.alwaysScouting();
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    int calls = 10_000;
    long bytes;
    do { // until the scout is compiled and warmed up, which takes copies of the locals
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < calls; i++) {
        add(lock, 1L << 40, 0.5);
      }
      bytes = threads.getCurrentThreadAllocatedBytes() - before;
    } while (bytes >= calls);
    assertThat(LiveReport.endings(VerdictsIT.class.getName() + ".add")).containsKey(UNLOCK);
  }

  private void add(Lock lock, long wide, double real) {
    lock.lock();
    try {
      count += wide + (long) real;
    } finally {
      lock.unlock();
    }
  }

  private void contendUntilMeasured(String method, Runnable section) throws Exception {
    stopped = false;
    Runnable loop =
        () -> {
          while (!stopped) {
            section.run();
          }
        };
    List<Thread> threads = List.of(new Thread(loop), new Thread(loop), new Thread(loop));
    threads.forEach(Thread::start);
    try {
      while (!verdictAt(method, MEASURED).matcher(LiveReport.text()).find()) {
        Thread.sleep(20);
      }
    } finally {
      stopped = true;
    }
    for (Thread thread : threads) {
      thread.join();
    }
  }

  private static Pattern verdictAt(String method, String reason) {
    return Pattern.compile("IT\\." + method + ":.*\\R( .*\\R)*=> [a-z ]+" + reason);
  }

  private void underJdkLock() {
    jdk.lock();
    try {
      work();
    } finally {
      jdk.unlock();
    }
  }

  private void underAahtmLock() {
    aahtm.lock();
    try {
      work();
    } finally {
      aahtm.unlock();
    }
  }

  private void underMonitor() {
    synchronized (this) {
      work();
    }
  }

  /** Long enough for a thread to be preempted in, where there is only one core. */
  private void work() {
    for (int i = 0; i < 100; i++) {
      count = 31 * count + i;
    }
  }
}
