package io.txsync.stm;

import io.txsync.observing.TransactionEventsContract;

/** Here so that it runs on every engine. Events do not take this package's code for a user's. */
final class TransactionEventsTest extends TransactionEventsContract {}
