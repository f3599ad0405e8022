/**
 * Software transactional memory: {@link io.txsync.stm.Stm} runs blocks of code atomically, and the
 * cells ({@link io.txsync.stm.TxRef} and its relatives) hold the state they share. {@code
 * Stm.snapshot} reads one instant of any number of cells, while other threads go on writing them.
 *
 * <p>A cell access inside a transaction joins it. Outside one it is a transaction by itself, so
 * there is no unprotected way to reach a cell. Everything a thread did before it committed a write
 * happens-before everything another thread does after it reads that write.
 */
@NullMarked
package io.txsync.stm;

import org.jspecify.annotations.NullMarked;
