/** The {@code sim} and {@code claims} commands. Every figure that they print is simulated. */
@NullMarked
package io.txsync.bench.sim;

import org.jspecify.annotations.NullMarked;
