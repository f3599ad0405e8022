/** Programs to copy from, which combine transactional collections in atomic blocks. */
@NullMarked
package io.txsync.examples.stm;

import org.jspecify.annotations.NullMarked;
