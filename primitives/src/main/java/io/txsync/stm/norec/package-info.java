/**
 * The engines that validate by value and keep no table of ownership records: NOrec as published,
 * with one sequence lock; NOrec with a sequence lock in each partition, which is the default; and
 * the baseline, one lock. Not API.
 *
 * <p>In all three, a writer has a store fence between locking and storing, and a reader a load
 * fence between loading and looking at the lock again.
 */
@NullMarked
package io.txsync.stm.norec;

import org.jspecify.annotations.NullMarked;
