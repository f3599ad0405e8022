/** Reads the options, and installs the agent in the JVM. */
@NullMarked
package io.txsync.agent.startup;

import org.jspecify.annotations.NullMarked;
