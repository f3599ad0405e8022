package io.txsync.stm;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;

/** Lincheck's search, set up to look inside the engine. */
final class ModelChecking {
  private ModelChecking() {}

  /**
   * It skips two things that share nothing, and that Lincheck takes for livelocks: the recursion
   * that examines the thread's stack, and a pause by the clock, which it stops.
   */
  static ModelCheckingOptions options() {
    // Lincheck follows weak references to earlier tests' descriptors, and cannot read the fields of
    // a virtual thread that it finds there.
    System.gc();
    return new ModelCheckingOptions()
        .addGuarantee(
            forClasses("io.txsync.internal.StackRoom", "io.txsync.stm.runtime.ForeignCode")
                .allMethods()
                .ignore())
        .addGuarantee(forClasses("io.txsync.internal.Threads").methods("spinFor").ignore());
  }
}
