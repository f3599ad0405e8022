/** Cells made for the collections module. Like the public ones they run on any engine. Not API. */
@NullMarked
package io.txsync.stm.parts;

import org.jspecify.annotations.NullMarked;
