/**
 * The loads of the soak, each with its invariants.
 *
 * <p>A workload lives as long as its process, so that whatever its subject leaks adds up. It keeps
 * its books with the JDK's classes, never with those under test. Every wait ends by the workload's
 * own protocol and needs no interrupt, so a lost wake-up is a hang. Random choices are drawn before
 * a body, which may run many times.
 */
@NullMarked
package io.txsync.bench.stress.workloads;

import org.jspecify.annotations.NullMarked;
