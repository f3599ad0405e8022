/**
 * The papers' workloads, each written once on cells and each able to check its own result. They run
 * on the simulated machine and on real threads, under any {@link io.txsync.bench.papers.Sync}.
 *
 * <p>Checks, and the building of large structures, use raw accesses while no other thread runs.
 */
@NullMarked
package io.txsync.bench.papers;

import org.jspecify.annotations.NullMarked;
