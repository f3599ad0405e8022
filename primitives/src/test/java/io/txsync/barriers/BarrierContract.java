package io.txsync.barriers;

/** What {@code CyclicBarrier} does, and so what every barrier here must do. */
interface BarrierContract
    extends TripContract, BreakageContract, ActionContract, BarrierLoadContract {}
