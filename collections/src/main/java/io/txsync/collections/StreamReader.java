package io.txsync.collections;

import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.UncheckedIOException;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Constructor;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Reads from a stream so that classes are found as they would be for a collection of the JDK.
 *
 * <p>{@link ObjectInputStream} looks for a class in the loader of the nearest stack frame that is
 * not the JDK's. Inside one of our {@code readObject} methods that is the library's loader, which
 * cannot see the classes of a child loader. So if the code that reads the stream is in such a
 * loader, the reads go through a copy of {@link StreamCall} whose loader delegates to that one.
 *
 * <p>A serialization proxy would keep our frames off the stack, but an element that refers back to
 * its collection would get the proxy instead.
 */
final class StreamReader {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private static final @Nullable ClassLoader LIBRARY = StreamReader.class.getClassLoader();

  /** The caller's class holds its copy, so that the copy keeps no loader from being unloaded. */
  private static final ClassValue<Constructor<?>> COPIES =
      new ClassValue<>() {
        @Override
        protected Constructor<?> computeValue(Class<?> caller) {
          ClassLoader loader = caller.getClassLoader();
          Class<?> copy = loader instanceof CopyLoader ? caller : new CopyLoader(loader).copy();
          Constructor<?> constructor = copy.getDeclaredConstructors()[0];
          constructor.setAccessible(true);
          return constructor;
        }
      };

  private final ObjectInputStream in;

  /** Null if the library's loader sees all that the caller's does. */
  private final @Nullable Constructor<?> copy;

  private StreamReader(ObjectInputStream in, @Nullable Constructor<?> copy) {
    this.in = in;
    this.copy = copy;
  }

  static StreamReader of(ObjectInputStream in) {
    Class<?> caller =
        STACK
            .walk(
                frames ->
                    frames
                        .map(StackFrame::getDeclaringClass)
                        .filter(StreamReader::isCaller)
                        .findFirst())
            .orElse(null);
    return new StreamReader(
        in, caller == null || isVisibleToLibrary(caller) ? null : COPIES.get(caller));
  }

  /** As {@link ObjectInputStream#defaultReadObject}. */
  void readFields() throws IOException, ClassNotFoundException {
    call(true);
  }

  /** As {@link ObjectInputStream#readObject}. */
  @Nullable Object readObject() throws IOException, ClassNotFoundException {
    return call(false);
  }

  private @Nullable Object call(boolean readsFields) throws IOException, ClassNotFoundException {
    if (copy == null) {
      return new StreamCall(in, readsFields).call();
    }
    try {
      return ((Callable<?>) copy.newInstance(in, readsFields)).call();
    } catch (IOException | ClassNotFoundException | RuntimeException declared) {
      throw declared;
    } catch (Exception unexpected) {
      throw new IOException("Cannot read on behalf of the caller's class loader", unexpected);
    }
  }

  private static boolean isCaller(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader != null
        && loader != ClassLoader.getPlatformClassLoader()
        && !(loader == LIBRARY
            && type.getPackageName().equals(StreamReader.class.getPackageName()));
  }

  private static boolean isVisibleToLibrary(Class<?> type) {
    for (ClassLoader loader = LIBRARY; loader != null; loader = loader.getParent()) {
      if (loader == type.getClassLoader()) {
        return true;
      }
    }
    return false;
  }

  /** Defines the copy, and finds any other class in the caller's loader or else the library's. */
  private static final class CopyLoader extends ClassLoader {
    CopyLoader(ClassLoader callers) {
      super(callers);
    }

    Class<?> copy() {
      try (InputStream file = StreamCall.class.getResourceAsStream("StreamCall.class")) {
        byte[] bytes = Objects.requireNonNull(file, "StreamCall.class").readAllBytes();
        return defineClass(StreamCall.class.getName(), bytes, 0, bytes.length);
      } catch (IOException unreadable) {
        throw new UncheckedIOException(unreadable);
      }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      return Class.forName(name, false, LIBRARY);
    }
  }
}
