/**
 * Stand-ins for the collections of {@code java.util.concurrent} whose calls can be combined, across
 * collections, in one {@linkplain io.txsync.stm.Stm transaction}.
 *
 * <p>Each call, bulk calls included, is atomic by itself and joins an enclosing transaction. A call
 * that throws changes no transactional collection. Null is never an element, a key or a value.
 *
 * <h2>Functions</h2>
 *
 * <p>Outside a transaction, the function of {@code computeIfAbsent}, {@code computeIfPresent},
 * {@code compute} or {@code merge} <b>runs once, with its key reserved</b>. Other writers of that
 * key wait; readers and other keys do not. What the function does to cells and transactional
 * collections is atomic with the call, unless it is in {@code Stm.outside}. What the JDK runs on
 * its thread for other code is no part of the call: fork/join tasks, a future's dependent stages, a
 * {@code FutureTask}, an executor's hand-off and static initializers. To tell those apart, each
 * write and each block in a function walks the stack, which takes some microseconds.
 *
 * <p>A function runs again in these cases:
 *
 * <ul>
 *   <li>It was called in a transaction, or by another function, and that runs again.
 *   <li>Another thread changed a cell or a transactional collection that it had read.
 *   <li>It retried, which gives its key up.
 *   <li>A waiter took its key over and changed it. A waiter does so to break a deadlock, when the
 *       function has been blocked for 15 seconds, or after waiting four times as long. The system
 *       property {@code txsync.reservation.patienceMillis} changes that time.
 *   <li>The engine is not the default, and it lost a race for its key.
 * </ul>
 *
 * <h2>Other callbacks</h2>
 *
 * <p>The function of {@code replaceAll} and the filter of {@code removeIf} run in a transaction,
 * and <b>may run more than once</b>. What they do to cells and transactional collections, the one
 * that called them included, takes effect once. They should have no other effect. Nor should
 * comparators, {@code equals} and {@code hashCode}: a look-up or a simple write first calls them in
 * no transaction, but it may repeat them in one, and other calls may start in one.
 *
 * <p>The action of {@code forEach} runs once for each element of one instant, and may do anything.
 * An ordinary collection or map given to a bulk call is iterated once at most. An enclosing
 * transaction that runs again makes the whole call again.
 *
 * <h2>Scans</h2>
 *
 * <p>Outside a transaction, iterators and streams are weakly consistent: they yield once each
 * element that stays in the collection, and may or may not yield the others. Inside one they show
 * the transaction's view, though only a tree is sure to yield what is added along the way. An
 * iterator's position is not rolled back, so create it in the transaction that uses it.
 *
 * <p>{@code snapshot}, {@code forEach}, {@code toArray}, {@code toString} and serialization see one
 * instant. On the default engine and outside a transaction, they read all but a small collection
 * with no log, and its writers go on meanwhile. To read several collections at the same instant,
 * use {@code Stm.snapshot}.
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
