/**
 * Compiles scouts from the program's bytecode.
 *
 * <p>Each method that a scout reaches becomes a hidden class with one method, {@code run(Run, int
 * depth, arguments...)}, in which every reference is an {@code Object}. Arithmetic and branches are
 * copied, exception handlers are left out, and every other instruction becomes a call into {@link
 * io.txsync.agent.sandbox}. Calls between compiled methods go through a {@code CallLink} and an
 * interface per erased signature, which the JIT inlines through like any other.
 *
 * <p>Only one thread compiles. On any other, a link that is not ready ends the scout. Links publish
 * their results through volatile fields; nothing else here is shared.
 */
@NullMarked
package io.txsync.agent.compiler;

import org.jspecify.annotations.NullMarked;
