/**
 * Replacements for {@link java.util.concurrent.CyclicBarrier}: {@link
 * io.txsync.barriers.AahtmBarrier}, whose waiters can scout the next phase, and {@link
 * io.txsync.barriers.SpinBarrier}, whose waiters do not.
 */
// For maintainers: the memory ordering of this package. Every arrival is a compare-and-set on one
// word, and every waiter leaves by reading that word, so all that the parties did before a phase
// ended happens-before the action, and both happen-before all that the parties do next. A waiter
// marks the word, registers as a sleeper and then reads the word; whoever ends a marked phase
// writes the word and then reads the sleepers. All are volatile, so one side sees the other.
@NullMarked
package io.txsync.barriers;

import org.jspecify.annotations.NullMarked;
