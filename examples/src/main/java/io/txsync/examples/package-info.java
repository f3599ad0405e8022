/** Three programs to copy from. Each runs with the JDK's classes and with TxSync's. */
@NullMarked
package io.txsync.examples;

import org.jspecify.annotations.NullMarked;
