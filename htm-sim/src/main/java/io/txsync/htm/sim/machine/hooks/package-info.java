/**
 * All that rewritten code can see of the simulator. Not API.
 *
 * <p>On an ordinary thread each hook does nothing, or what the call that it replaces would. Only a
 * core can wait.
 */
@NullMarked
package io.txsync.htm.sim.machine.hooks;

import org.jspecify.annotations.NullMarked;
