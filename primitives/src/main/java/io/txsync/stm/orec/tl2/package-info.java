/**
 * TL2 (Dice, Shalev and Shavit) and its variants, as Lev et al. describe them in "Anatomy of a
 * Scalable Software Transactional Memory", sections 2.2 and 2.4. Not API.
 *
 * <p>Each ownership record is a sequence lock over its words. A writer has a store fence between
 * locking and storing, and a reader a load fence between loading and looking at the record again.
 */
@NullMarked
package io.txsync.stm.orec.tl2;

import org.jspecify.annotations.NullMarked;
