/**
 * Stand-ins for the collections of {@code java.util.concurrent} whose calls can be combined, across
 * collections, in one {@linkplain io.txsync.stm.Stm transaction}.
 *
 * <p>Each call, bulk calls included, is atomic by itself and joins an enclosing transaction. A call
 * that throws changes no transactional collection. Null is never an element, a key or a value.
 *
 * <h2>Callbacks</h2>
 *
 * <p>Functions that compute a value, filters, comparators, {@code equals} and {@code hashCode} run
 * in a transaction, under no lock, and <b>may run more than once</b>. What they do to cells and
 * transactional collections, the one that called them included, takes effect once. They should have
 * no other effect; in particular, they should return a new value and not modify the old one.
 *
 * <p>The action of {@code forEach} runs once for each element of a snapshot, after the snapshot is
 * taken, and may do anything. An ordinary collection or map given to a bulk call is iterated once
 * at most. Of course, an enclosing transaction that runs again makes the whole call again.
 *
 * <h2>Scans</h2>
 *
 * <p>Outside a transaction, iterators and streams are weakly consistent: they yield once each
 * element that stays in the collection, and may or may not yield the others. Inside one they show
 * the transaction's view, though only a tree is sure to yield what is added along the way. An
 * iterator's position is not rolled back, so create it in the transaction that uses it.
 *
 * <p>{@code snapshot}, {@code forEach}, {@code toArray}, {@code toString} and serialization see one
 * instant. They take memory in proportion to the collection, and hold writers off if that is what
 * it takes to finish.
 *
 * <h2>Memory ordering</h2>
 *
 * <p>All of the collections' shared state is in cells or immutable, so they have no memory ordering
 * of their own: what a thread did before it added an element happens-before what another does after
 * it finds that element. Only the collection is transactional, not the objects in it.
 */
@NullMarked
package io.txsync.collections;

import org.jspecify.annotations.NullMarked;
