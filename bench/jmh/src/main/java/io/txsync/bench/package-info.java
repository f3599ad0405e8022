/**
 * The {@code bench} command: runs JMH on our classes and their JDK peers, and prints the ratios.
 */
@NullMarked
package io.txsync.bench;

import org.jspecify.annotations.NullMarked;
