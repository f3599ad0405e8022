package io.txsync.agent;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.net.URISyntaxException;
import java.security.ProtectionDomain;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** {@code -javaagent:txsync-agent.jar[=OPTIONS]}: writes scouts for code that has none. */
public final class Agent {
  private static final int USAGE_ERROR = 2;

  /** The JVM starts agents one after another, on its main thread. */
  private static boolean started;

  private Agent() {}

  /** Called by the JVM before {@code main}. */
  public static void premain(@Nullable String options, Instrumentation instrumentation)
      throws IOException, ReflectiveOperationException, URISyntaxException {
    if (started) {
      System.err.println("txsync-agent: already running, so a second -javaagent for it is ignored");
      return;
    }
    started = true;
    try {
      ProtectionDomain domain = Agent.class.getProtectionDomain();
      File jar = new File(domain.getCodeSource().getLocation().toURI());
      new PrivateLoader(new JarFile(jar), domain)
          .loadClass("io.txsync.agent.startup.Installer")
          .getMethod("install", String.class, Instrumentation.class)
          .invoke(null, options == null ? "" : options, instrumentation);
    } catch (InvocationTargetException e) {
      // Thrown from here, either would abort the JVM with a native stack trace.
      if (e.getCause() instanceof IllegalArgumentException badOption) {
        System.err.println("txsync-agent: " + badOption.getMessage());
        System.exit(USAGE_ERROR);
      }
      cannotStart(e.getCause());
    } catch (SecurityException | ExceptionInInitializerError notPermitted) {
      cannotStart(notPermitted);
    }
  }

  private static void cannotStart(@Nullable Throwable cause) {
    System.err.println("txsync-agent: cannot start, so nothing will scout: " + cause);
  }
}
