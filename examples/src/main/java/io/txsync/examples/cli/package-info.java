/** The {@code demo} and {@code solve} commands, which time the examples and check their results. */
@NullMarked
package io.txsync.examples.cli;

import org.jspecify.annotations.NullMarked;
