/**
 * Best-effort transactions in the manner of hardware transactional memory, and policies for
 * retrying them. <b>They are simulated in software</b>; no processor's transactions are used.
 *
 * <p>Each is one attempt of the {@linkplain io.txsync.stm.Stm software engine}, which keeps it
 * atomic and opaque and orders memory. A back end only adds reasons to abort.
 */
@NullMarked
package io.txsync.htm;

import org.jspecify.annotations.NullMarked;
