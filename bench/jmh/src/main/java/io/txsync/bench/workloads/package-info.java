/** The JMH benchmarks. Each has a {@code subject} parameter that names the class under test. */
@NullMarked
package io.txsync.bench.workloads;

import org.jspecify.annotations.NullMarked;
