/**
 * Ordering tests for jcstress. None has more than two actors, so all of them run on two cores.
 *
 * <p>Fields that a test does not declare volatile are plain on purpose: the class under test must
 * order them. A lost wake-up has no outcome of its own; an actor hangs, and the runner says so.
 */
package io.txsync.stress;
