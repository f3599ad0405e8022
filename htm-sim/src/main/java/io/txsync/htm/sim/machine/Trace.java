package io.txsync.htm.sim.machine;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** A run's timeline, in the Trace Event format: a process for each core, and a thread per track. */
final class Trace {
  enum Track {
    OPERATIONS,
    ATTEMPTS,
    LOCKS,
    WAITS
  }

  /**
   * About 100 MB of JSON, which is as much as a browser opens with ease. Later ones are dropped.
   */
  private static final int MAX_SLICES = 1_000_000;

  private record Slice(int core, Track track, String name, long start, long end) {}

  private final List<Slice> slices = new ArrayList<>();

  void add(int core, Track track, String name, long start, long end) {
    if (slices.size() < MAX_SLICES) {
      slices.add(new Slice(core, track, name, start, end));
    }
  }

  /** No name needs escaping. Times are microseconds of virtual time. */
  void write(Writer out, Machine machine, int cores) throws IOException {
    out.write("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n");
    for (Slice slice : slices) {
      long start = nanos(slice.start(), machine);
      long length = nanos(slice.end(), machine) - start;
      out.write(
          String.format(
              Locale.ROOT,
              "{\"ph\":\"X\",\"pid\":%d,\"tid\":%d,\"name\":\"%s\",\"ts\":%.3f,\"dur\":%.3f},\n",
              slice.core() + 1,
              threadOf(slice.core(), slice.track()),
              slice.name(),
              start / 1000.0,
              length / 1000.0));
    }
    StringJoiner names = new StringJoiner(",\n", "", "\n]}\n");
    for (int core = 0; core < cores; core++) {
      names.add(naming("process", core, 0, "simulated core " + core));
      for (Track track : Track.values()) {
        names.add(
            naming("thread", core, threadOf(core, track), track.name().toLowerCase(Locale.ROOT)));
      }
    }
    out.write(names.toString());
  }

  private static String naming(String what, int core, int thread, String name) {
    return String.format(
        Locale.ROOT,
        "{\"ph\":\"M\",\"pid\":%d,\"tid\":%d,\"name\":\"%s_name\",\"args\":{\"name\":\"%s\"}}",
        core + 1,
        thread,
        what,
        name);
  }

  /** Viewers want these to differ from each other and from every process's number. */
  @SuppressWarnings("EnumOrdinal")
  private static int threadOf(int core, Track track) {
    return 1000 + 10 * core + track.ordinal();
  }

  private static long nanos(long cycles, Machine machine) {
    return cycles * 1000 / machine.megahertz();
  }
}
