/**
 * Java Flight Recorder events. Not API. The rest of the library sees only {@link
 * io.txsync.internal.events.Flight}, so the other classes load only once a recorder exists.
 *
 * <p>An event belongs to one thread. It names objects by class and identity hash, and calls none of
 * their methods.
 */
@NullMarked
package io.txsync.internal.events;

import org.jspecify.annotations.NullMarked;
