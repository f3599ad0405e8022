/** What the agent compiles into its scouts in place of the STM's runtime. Not API. */
@NullMarked
package io.txsync.stm.standin;

import org.jspecify.annotations.NullMarked;
