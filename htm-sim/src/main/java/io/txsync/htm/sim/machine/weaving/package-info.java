/** Loads a program's classes afresh, rewritten to call the simulator's hooks. Not API. */
@NullMarked
package io.txsync.htm.sim.machine.weaving;

import org.jspecify.annotations.NullMarked;
