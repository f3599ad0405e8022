/**
 * SkySTM (Lev et al., "Anatomy of a Scalable Software Transactional Memory"). Not API.
 *
 * <p>Readers are <em>semivisible</em>: a record tells whether it has any, but not who they are. A
 * writer steals it from them, and increments one global counter before it stores. So a reader that
 * finds the counter unchanged after a load knows that all its reads are current, and threads that
 * do not conflict write no common metadata.
 *
 * <p>Every access to metadata is volatile, but for the freeing of an owner's slot. A writer has a
 * store fence before its stores, and a reader a load fence between a load and its validation.
 */
@NullMarked
package io.txsync.stm.orec.sky;

import org.jspecify.annotations.NullMarked;
