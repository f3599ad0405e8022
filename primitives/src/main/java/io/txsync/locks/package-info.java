/**
 * Replacements for {@link java.util.concurrent.locks.ReentrantLock}. {@link
 * io.txsync.locks.AahtmTicketLock} is the one to start with; {@link io.txsync.locks.TxLock} is what
 * they all offer.
 */
// For maintainers: the layers and the memory ordering of this package.
//
//   Mutex          what an algorithm provides: bare exclusion, and a version that eliders watch
//   OwnedLock      ReentrantLock's contract: ownership, reentrancy, arguments, calls from scouts
//   QueuedLock     the lock word, and who may take it when; parking and waking
//   TicketLine     the waiters, in order
//   LockCondition  conditions, which move their waiters into the line
//   ScoutControl   whether and when a thread scouts
//   ElidingLock    runs sections as transactions, and forwards all else to one of the above
//
// Taking the lock word is a compare-and-set, and giving it up is at least a release. That orders
// critical sections, and with them every field marked "guarded by the lock".
//
// No wake-up is lost because both sides write first and read second, all volatile. A waiter writes
// Ticket.asleep, then reads its place in the line and the lock word. Whoever changes either of
// those then reads Ticket.asleep. The one exception, the quiet release, is explained in QueuedLock.
@NullMarked
package io.txsync.locks;

import org.jspecify.annotations.NullMarked;
