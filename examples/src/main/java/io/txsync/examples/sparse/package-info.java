/** The solver's input: sparse triangular matrices, their levels and their file format. */
@NullMarked
package io.txsync.examples.sparse;

import org.jspecify.annotations.NullMarked;
