package io.txsync.htm.sim.machine;

import io.txsync.htm.sim.machine.hooks.JdkCall;
import io.txsync.htm.sim.machine.weaving.Tiers;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Vector;
import java.util.concurrent.CompletionService;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a core's call into the JDK means to one run. The JDK is not rewritten, so the call itself is
 * one indivisible step. A shaken run lets other cores run before it.
 *
 * <p>That is all there is to a thread-safe object. On an unsynchronized collection, two calls could
 * also interleave. So it is a data race if a core comes to one while another has stopped at one,
 * and either changes the collection: nothing orders the two.
 */
final class JdkModel {
  private enum Kind {
    UNSYNCHRONIZED,
    EXECUTOR,
    SYNCHRONIZER,
    OTHER
  }

  private static final ClassValue<Kind> KINDS =
      new ClassValue<>() {
        @Override
        protected Kind computeValue(Class<?> type) {
          return kindOf(type);
        }
      };

  private record Call(Processor core, Object collection, String name, boolean changes) {}

  private final List<Call> stopped = new ArrayList<>();

  /** The unsynchronized collection behind each view and iterator. */
  private final IdentityHashMap<Object, Object> viewed = new IdentityHashMap<>();

  /** Called by a core, before the call. */
  void beforeCall(Processor core, @Nullable Object receiver, String name, int traits) {
    Kind kind = receiver == null ? Kind.OTHER : KINDS.get(receiver.getClass());
    if ((traits & JdkCall.STARTS_THREADS) != 0
        || ((traits & JdkCall.SUBMITS) != 0 && kind == Kind.EXECUTOR)) {
      throw core.run.refuse(core, name + ", which runs code on threads that are not simulated");
    }
    if (core.run.shaker == null) {
      return;
    }
    if ((traits & JdkCall.WAITS_FOR_A_TIME) != 0 && kind == Kind.SYNCHRONIZER) {
      throw core.run.refuse(core, name + ", during whose timeout no other core would run");
    }
    Object collection = collectionOf(receiver);
    boolean changes = (traits & JdkCall.CHANGES) != 0;
    // A scout reads while others write, by design, and so may any attempt that is to be aborted.
    if (collection == null || (!changes && core.activity.isInAttempt())) {
      core.stall();
    } else {
      stallAt(new Call(core, collection, name, changes));
    }
  }

  void viewMade(Object view, Object source) {
    Object collection = collectionOf(source);
    if (collection != null && view != collection && !(view instanceof String)) {
      viewed.put(view, collection);
    }
  }

  private @Nullable Object collectionOf(@Nullable Object receiver) {
    Object collection = viewed.get(receiver);
    return collection != null
            || receiver == null
            || KINDS.get(receiver.getClass()) != Kind.UNSYNCHRONIZED
        ? collection
        : receiver;
  }

  private void stallAt(Call call) {
    for (Call other : stopped) {
      if (other.collection == call.collection && (other.changes || call.changes)) {
        throw call.core.run.failWith(
            call.core,
            new ConcurrentModificationException(
                "data race on a %s: %s and %s"
                    .formatted(
                        call.collection.getClass().getName(), describe(call), describe(other))));
      }
    }
    stopped.add(call);
    call.core.stall(); // if that throws, the run is over
    stopped.removeIf(each -> each.core == call.core);
  }

  private static String describe(Call call) {
    return call.core.getName() + " calls " + call.name + " in " + Whereabouts.placeOf(call.core);
  }

  /** A class of the program's has the kind of the JDK's class that it extends. */
  private static Kind kindOf(Class<?> given) {
    Class<?> type = given;
    boolean mayLock = false;
    while (!type.isArray() && !type.getName().startsWith("java.")) {
      if (Tiers.isLibrary(type.getName())) {
        return Kind.OTHER; // it overrides whatever would block
      }
      mayLock |=
          Stream.of(type.getDeclaredMethods())
              .anyMatch(method -> Modifier.isPublic(method.getModifiers()));
      type = type.getSuperclass();
    }
    if (Executor.class.isAssignableFrom(type) || CompletionService.class.isAssignableFrom(type)) {
      // An abstract one leaves it to the program where tasks run.
      return type.getSimpleName().startsWith("Abstract") ? Kind.OTHER : Kind.EXECUTOR;
    }
    if (type.getPackageName().startsWith("java.util.concurrent")) {
      boolean isSimulated = Future.class.isAssignableFrom(type) || type == TimeUnit.class;
      return isSimulated ? Kind.OTHER : Kind.SYNCHRONIZER;
    }
    boolean holdsElements =
        Collection.class.isAssignableFrom(type)
            || Map.class.isAssignableFrom(type)
            || type == BitSet.class
            || type == StringBuilder.class;
    // A subclass with public methods may lock in them, a wrapper may hide a thread-safe collection,
    // and an abstract class has no state of its own.
    boolean isExempt =
        mayLock
            || Vector.class.isAssignableFrom(type)
            || Hashtable.class.isAssignableFrom(type)
            || type.getEnclosingClass() == Collections.class
            || type.getSimpleName().startsWith("Abstract");
    return holdsElements && !isExempt ? Kind.UNSYNCHRONIZED : Kind.OTHER;
  }
}
