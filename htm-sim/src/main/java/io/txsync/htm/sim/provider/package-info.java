/** Offers the hybrid engines to {@code ServiceLoader}. Not API. */
@NullMarked
package io.txsync.htm.sim.provider;

import org.jspecify.annotations.NullMarked;
