package io.txsync.agent.startup;

import io.txsync.agent.sandbox.Memory;
import java.io.IOException;
import java.io.InputStream;
import jdk.internal.access.SharedSecrets;
import org.objectweb.asm.ClassReader;

/** Finds out at start-up whether this JDK is one that scouts can be compiled for. */
final class JdkCheck {
  private JdkCheck() {}

  /**
   * Uses each of the JDK's internals that a scout needs.
   *
   * @throws LinkageError if one is missing, or the JDK's class files are too new
   */
  static void requireKnownJdk() throws IOException, ReflectiveOperationException {
    try (InputStream object = Object.class.getResourceAsStream("Object.class")) {
      if (object == null) {
        throw new LinkageError("this JDK's class files cannot be read");
      }
      requireKnownFormat(object.readAllBytes());
    }
    Memory.requireKnownUnsafe();
    var unused = SharedSecrets.getJavaLangAccess().getConstantPool(Object.class).getTagAt(1);
  }

  static void requireKnownFormat(byte[] classFile) {
    try {
      var unused = new ClassReader(classFile);
    } catch (IllegalArgumentException e) {
      throw new UnsupportedClassVersionError("this JDK is newer than the agent: " + e.getMessage());
    }
  }
}
