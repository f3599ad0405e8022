/** The entry point of the agent: the only classes of its jar that the program can see. */
@NullMarked
package io.txsync.agent;

import org.jspecify.annotations.NullMarked;
