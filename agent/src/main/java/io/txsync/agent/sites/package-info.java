/** What a rewritten call does at run time: asks its lock, and hands it a scout. */
@NullMarked
package io.txsync.agent.sites;

import org.jspecify.annotations.NullMarked;
