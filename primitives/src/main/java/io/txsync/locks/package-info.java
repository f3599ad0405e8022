/**
 * Replacements for {@link java.util.concurrent.locks.ReentrantLock}. {@link
 * io.txsync.locks.AahtmTicketLock} is the one to start with; {@link io.txsync.locks.TxLock} is what
 * they all offer.
 */
// For maintainers: the layers and the memory ordering of this package.
//
//   Mutex            the lock word and its owner, and who may take it when
//   TicketQueue      the ticket counters, and the waiters in their order
//   TicketAlgorithm  the slow path; TatasAlgorithm and AahtmPriorityTatasLock spin before it
//   OwnedLock        ReentrantLock's contract: reentrancy, timeouts, calls from transactions
//   LockCondition    conditions, which move their waiters into the queue
//   ScoutingLock     the layer that scouts, as a ScoutControl decides
//   ElidingLock      the layer that runs sections as transactions, with Pins
//   ReadWriteSync    a ticket lock for writers, and a ReadIndicator
//
// Taking the lock word is a compare-and-set, and giving it up a volatile store. So both order
// memory as a monitor does, and with it every field marked "guarded by the lock".
//
// No wake-up is lost because both sides write first and read second, all volatile. A waiter writes
// its status, then reads its place in the queue and the lock word. Whoever changes either of those
// then reads the status. A release reads Mutex.lookIsWanted in its place, which is true while the
// first waiter needs waking, except while the holder that cleared it is looking, and until the
// thread that has made it so sets it.
//
// After an Error, a lock is free or its holder can release it. Nothing is allocated between taking
// the word and recording the owner. A step that must not fail for want of stack, such as leaving
// the queue or waking a successor, is preceded by StackRoom.require() while failing is harmless.
@NullMarked
package io.txsync.locks;

import org.jspecify.annotations.NullMarked;
