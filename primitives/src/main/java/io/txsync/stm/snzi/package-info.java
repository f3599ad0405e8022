/** Scalable nonzero indicators, for SkySTM, Hybrid NOrec and the public {@code Snzi}. Not API. */
@NullMarked
package io.txsync.stm.snzi;

import org.jspecify.annotations.NullMarked;
