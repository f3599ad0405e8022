/**
 * Everything that a compiled scout can do besides arithmetic and branching.
 *
 * <p>The agent's safety rests on this package alone. Compiled code holds every reference as an
 * {@code Object}, passes the JVM's verifier, and has no field, array or call instruction that
 * reaches the program. So it does not matter if it reads torn state, or was even compiled from the
 * wrong bytecode, as long as each method here
 *
 * <ul>
 *   <li>writes only the {@link io.txsync.agent.sandbox.Run} it is given, or an array that this run
 *       has allocated and the program therefore never sees,
 *   <li>checks the class of an object, and the bounds of an array, before it reads it, and
 *   <li>never calls a method of the program's objects, {@code hashCode} and {@code equals}
 *       included.
 * </ul>
 *
 * <p>Reads are plain and race with the program by design. Any exception ends the scout.
 */
@NullMarked
package io.txsync.agent.sandbox;

import org.jspecify.annotations.NullMarked;
