/** Rewrites the calls of {@code lock} and {@code await} in classes as they load. */
@NullMarked
package io.txsync.agent.weaving;

import org.jspecify.annotations.NullMarked;
