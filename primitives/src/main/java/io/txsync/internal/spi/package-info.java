/**
 * What the agent and the simulator bind to. Not API. The agent has a private copy of this package,
 * and recognizes the program's copy of a type by the name of its own.
 */
@NullMarked
package io.txsync.internal.spi;

import org.jspecify.annotations.NullMarked;
