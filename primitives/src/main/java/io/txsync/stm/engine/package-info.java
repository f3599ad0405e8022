/**
 * Transactional memory's storage, and the seam at which engines plug in. Not API.
 *
 * <p>An {@link io.txsync.stm.engine.Engine} supplies conflict detection alone, as a {@link
 * io.txsync.stm.engine.Protocol} for each thread, which sees its transaction as a {@link
 * io.txsync.stm.engine.TransactionContext}. Whatever does not depend on the algorithm is in {@code
 * io.txsync.stm.runtime}.
 *
 * <h2>Values</h2>
 *
 * A memory word is a {@link io.txsync.stm.engine.Location} and an index into it. Its value travels
 * as a pair {@code (long bits, Object ref)} of which it uses one half; the other is 0 or null.
 * Nothing is boxed, and references compare by identity. In a log, the idle half of a number may
 * hold a marker: a {@link io.txsync.stm.engine.Sum} for a write that adds, or a {@link
 * io.txsync.stm.engine.Bound} for a read that only compared. Each word belongs to one {@link
 * io.txsync.stm.engine.Partition} for life.
 *
 * <h2>Memory ordering</h2>
 *
 * Locations are read and written with plain accesses, which race by design. It is the engine's job
 * to order them, and to discard every value, torn ones included, that it cannot prove consistent.
 */
@NullMarked
package io.txsync.stm.engine;

import org.jspecify.annotations.NullMarked;
