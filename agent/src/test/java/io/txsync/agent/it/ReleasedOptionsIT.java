package io.txsync.agent.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent's options in release 0.1.0, seen from outside. Never remove one from here. */
@Tag("slow")
final class ReleasedOptionsIT {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"", "jdk-locks"})
  void programRunsAndTheAgentIsSilent(String options) throws Exception {
    assertThat(runWith(options).err()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          report                                 | 1
          report,include=com.example:io.txsync.* | 1
          report,include=com.example             | 0
          report,exclude=com.example:io/txsync   | 0
          """)
  void reportCountsTheCallSitesThatTheFiltersLeave(String options, int sites) throws Exception {
    assertThat(runWith("jdk-locks," + options).err()).contains("call sites: " + sites);
  }

  @Test
  void reportGoesToTheNamedFile() throws Exception {
    assertThat(runWith("report=report.txt").err()).isEmpty();
    assertThat(folder.resolve("report.txt")).content().startsWith("txsync-agent report");
  }

  private Jvm runWith(String options) throws Exception {
    Jvm jvm = Jvm.run(folder, Program.class, Jvm.agent(options));
    assertThat(jvm.lines()).containsExactly("locked");
    return jvm;
  }

  static final class Program {
    private Program() {}

    public static void main(String[] args) {
      Lock lock = new ReentrantLock();
      lock.lock();
      try {
        System.out.println("locked");
      } finally {
        lock.unlock();
      }
    }
  }
}
