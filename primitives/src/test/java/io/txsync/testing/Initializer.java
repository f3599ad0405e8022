package io.txsync.testing;

import java.io.IOException;
import java.io.InputStream;

/** Runs code in the static initializer of a class that is loaded for the purpose. */
public final class Initializer extends ClassLoader implements Runnable {
  private final Runnable work;

  private Initializer(Runnable work) {
    this.work = work;
  }

  /** Returns an action that uses the class. Its first call initializes that, by {@code work}. */
  public static Runnable ofNewClass(Runnable work) throws IOException {
    String name = Subject.class.getName();
    Initializer loader = new Initializer(work);
    try (InputStream in = Subject.class.getResourceAsStream("Initializer$Subject.class")) {
      byte[] bytes = in.readAllBytes();
      loader.defineClass(name, bytes, 0, bytes.length);
    }
    return () -> {
      try {
        Class.forName(name, true, loader);
      } catch (ClassNotFoundException e) {
        throw new AssertionError(e);
      }
    };
  }

  @Override
  public void run() {
    work.run();
  }

  static final class Subject {
    static {
      ((Runnable) Subject.class.getClassLoader()).run();
    }

    private Subject() {}
  }
}
