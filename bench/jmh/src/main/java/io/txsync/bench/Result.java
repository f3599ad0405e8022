package io.txsync.bench;

/** What is kept of a measured row: a line of the CSV file. */
record Result(String name, Estimate estimate, Target target, Verdict verdict) {}
