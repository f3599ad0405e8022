/**
 * A model of how hardware transactions fail, for testing fallback paths and studying policies. No
 * processor's transactions are used, and the model says nothing about speed.
 *
 * <p>The software engine keeps each transaction atomic and opaque. The model only adds aborts, so a
 * race in it can at worst spare a transaction, or abort one, that hardware would not have.
 */
@NullMarked
package io.txsync.htm.sim;

import org.jspecify.annotations.NullMarked;
