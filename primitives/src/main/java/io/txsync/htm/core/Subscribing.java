package io.txsync.htm.core;

/** When an elided section looks at its lock. The lock must be free at the commit in any case. */
public enum Subscribing {
  /** From the start. Any acquisition aborts the section. */
  EAGER,

  /** At each load, waiting a little if it is held. A holder aborts it only by a real conflict. */
  LAZY,

  /** Not before the commit. Until then the section may see part of a holder's work. */
  SANDBOXED
}
