/**
 * Contention managers, which decide who wins when two transactions conflict. SkySTM and the
 * cache-line HTM take them.
 */
@NullMarked
package io.txsync.stm.contention;

import org.jspecify.annotations.NullMarked;
