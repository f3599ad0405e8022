/**
 * All of a transaction that does not depend on the engine. Not API.
 *
 * <p>{@link io.txsync.stm.runtime.Transactions} has the retry loop and nesting, {@link
 * io.txsync.stm.runtime.Accesses} routes each access, and a {@link
 * io.txsync.stm.runtime.Transaction} holds one thread's state, which needs no memory ordering.
 *
 * <p>Waiting, priority and snapshots reach other threads through the {@link
 * io.txsync.stm.engine.Attachment}s of the partitions concerned. Whoever attaches does so by an
 * atomic update, and then reads memory through the engine. A writer makes an atomic update as it
 * commits, and then looks for attachments. So at least one of the two sees the other.
 */
@NullMarked
package io.txsync.stm.runtime;

import org.jspecify.annotations.NullMarked;
