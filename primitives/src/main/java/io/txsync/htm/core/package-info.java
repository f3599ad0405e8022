/** What the HTM back ends share, and how a lock is elided on either. Not API. */
@NullMarked
package io.txsync.htm.core;

import org.jspecify.annotations.NullMarked;
