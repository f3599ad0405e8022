package io.txsync.collections;

import io.txsync.observing.CollectionEventsContract;

/** Here so that it runs on every engine. Events do not take this package's code for a user's. */
final class ConflictEventsTest extends CollectionEventsContract {}
