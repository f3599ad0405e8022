package io.txsync.locks;

/** What {@code ReentrantLock} does, and so what every lock here must do. */
interface LockContract
    extends OwnershipContract,
        AcquisitionContract,
        ConditionContract,
        ConditionInterruptContract,
        MonitoringContract,
        ResourceContract,
        LoadContract {}
