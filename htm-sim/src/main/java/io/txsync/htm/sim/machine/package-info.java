/**
 * A <b>simulated</b> multicore that runs TxSync's own classes, and programs written with them, in
 * virtual time. Start at {@link io.txsync.htm.sim.machine.Simulation}.
 */
@NullMarked
package io.txsync.htm.sim.machine;

import org.jspecify.annotations.NullMarked;
