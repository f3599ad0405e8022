package io.txsync.examples.sparse;

/**
 * A matrix, and the repairs that its entries needed.
 *
 * @param matrix the upper triangle
 * @param substitutedDiagonals how many diagonal entries were missing or zero. Each became one more
 *     than the sum of the magnitudes to its right
 * @param summedDuplicates how many entries were added to an earlier one in the same place
 */
public record Assembly(UpperTriangle matrix, int substitutedDiagonals, int summedDuplicates) {}
