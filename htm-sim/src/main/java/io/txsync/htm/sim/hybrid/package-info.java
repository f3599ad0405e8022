/**
 * Engines that run each transaction in the simulated hardware if they can, and in software if not.
 * Not API.
 *
 * <p>Cells and metadata are reached through the bus, which orders every access.
 */
@NullMarked
package io.txsync.htm.sim.hybrid;

import org.jspecify.annotations.NullMarked;
