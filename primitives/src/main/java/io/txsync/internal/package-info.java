/** Waiting and memory-layout helpers that the STM, the locks and the barriers share. Not API. */
@NullMarked
package io.txsync.internal;

import org.jspecify.annotations.NullMarked;
