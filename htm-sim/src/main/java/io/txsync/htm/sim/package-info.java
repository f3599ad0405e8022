/**
 * A model of how hardware transactions fail, for testing fallback paths and studying policies. No
 * processor's transactions are used, and the model says nothing about speed.
 *
 * <p>Under a {@link io.txsync.htm.sim.CacheLineHtm}, the process's engine keeps each transaction
 * atomic and opaque, and the model only adds aborts. In the {@link
 * io.txsync.htm.sim.HybridEngines}, the model itself does so for the hardware attempts.
 */
@NullMarked
package io.txsync.htm.sim;

import org.jspecify.annotations.NullMarked;
