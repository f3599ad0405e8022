/**
 * The {@code stress} command. It runs jcstress, and then one child JVM for each stage. A child runs
 * rounds of a few workloads at once, and checks their invariants, their progress and its heap.
 */
@NullMarked
package io.txsync.bench.stress;

import org.jspecify.annotations.NullMarked;
