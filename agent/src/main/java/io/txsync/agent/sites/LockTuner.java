package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles.Lookup;

/** Reads the results of the tuner in a lock of the program's copy of the library. */
record LockTuner(
    MethodHandle tunerOf, MethodHandle pays, MethodHandle gain, MethodHandle contendedNanos) {

  static LockTuner find(Lookup inLock, Lookup inTuner) throws ReflectiveOperationException {
    return new LockTuner(
        getter(inLock, "tuner", inTuner.lookupClass()),
        getter(inTuner, "pays", boolean.class),
        getter(inTuner, "gain", double.class),
        getter(inTuner, "contendedNanos", long.class));
  }

  void copy(Object lock, Verdict verdict) throws Throwable {
    Object tuner = tunerOf.invokeExact(lock);
    if (tuner != null) {
      verdict.measured(
          (boolean) pays.invokeExact(tuner),
          (double) gain.invokeExact(tuner),
          (long) contendedNanos.invokeExact(tuner));
    }
  }

  private static MethodHandle getter(Lookup lookup, String name, Class<?> result)
      throws ReflectiveOperationException {
    return Handles.erased(lookup.findVirtual(lookup.lookupClass(), name, methodType(result)));
  }
}
