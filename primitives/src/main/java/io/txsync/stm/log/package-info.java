/** A transaction's read log and write set. Each belongs to one thread. Not API. */
@NullMarked
package io.txsync.stm.log;

import org.jspecify.annotations.NullMarked;
