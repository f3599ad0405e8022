/**
 * The model of hardware transactions: cache lines, coherence requests and conflicts. Not API.
 *
 * <p>One lock, that of the {@link io.txsync.htm.sim.line.Bus}, guards all of the model's shared
 * state, so every step that goes through it is atomic and sequentially consistent.
 */
@NullMarked
package io.txsync.htm.sim.line;

import org.jspecify.annotations.NullMarked;
