/**
 * What the engines with a table of ownership records share: the table's index, a list of the
 * records held, and the driver of a contention manager. Not API.
 */
@NullMarked
package io.txsync.stm.orec;

import org.jspecify.annotations.NullMarked;
