package io.txsync.bench;

import java.util.List;

/**
 * What one fork measured.
 *
 * @param throughput in operations per microsecond
 * @param costs in the order of {@code CostProfiler.LABELS}; empty unless the workload times waits
 */
record Score(double throughput, List<Double> costs) {}
