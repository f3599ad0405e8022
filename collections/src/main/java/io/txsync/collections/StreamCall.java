package io.txsync.collections;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * The stack frame from which a stream is read. {@link StreamReader} may define a copy of this class
 * in another loader, so it uses nothing but the JDK and has no nested class.
 */
final class StreamCall implements Callable<@Nullable Object> {
  private final ObjectInputStream in;
  private final boolean readsFields;

  StreamCall(ObjectInputStream in, boolean readsFields) {
    this.in = in;
    this.readsFields = readsFields;
  }

  @Override
  public @Nullable Object call() throws IOException, ClassNotFoundException {
    if (readsFields) {
      in.defaultReadObject();
      return null;
    }
    return in.readObject();
  }
}
