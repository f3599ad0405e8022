/**
 * Stand-ins for the collections of {@code java.util.concurrent} whose calls can be combined, across
 * collections, in one {@linkplain io.txsync.stm.Stm transaction}.
 *
 * <p>All of their shared state is in cells or immutable, so they have no memory ordering of their
 * own: what a thread did before it added an element happens-before what another does after it finds
 * that element. Only the collection is transactional, not the objects in it.
 */
@NullMarked
package io.txsync.collections;

import org.jspecify.annotations.NullMarked;
