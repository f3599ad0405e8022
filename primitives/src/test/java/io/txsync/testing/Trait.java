package io.txsync.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.txsync.stm.StmEngine;

/** What NOrec does beyond the contract, each with the engines that do not. */
public enum Trait {
  /** A write that leaves a read's answer true is no conflict. Versions and lines cannot tell. */
  VALIDATES_BY_VALUE("tl2.*|skystm|hybrid-.*|phtm"),

  /** Two writers of a word that neither has read do not conflict. Eager ownership makes them. */
  ALLOWS_BLIND_WRITES("skystm|hybrid-.*|phtm"),

  /** An attempt may read what was committed after it began. TL2 reads as of its start. */
  EXTENDS_ITS_SNAPSHOT("tl2.*"),

  /** An attempt may read what was committed before it began. These clocks lag behind commits. */
  STARTS_UP_TO_DATE("tl2-gv[56]"),

  /** A write outside a transaction takes a short cut, and so is not counted as a commit. */
  SHORT_CUTS_SINGLE_WRITES("global-lock|tl2.*|skystm|hybrid-.*|phtm"),

  /** No attempt runs in simulated hardware, which allocates and has aborts of its own. */
  RUNS_IN_SOFTWARE("hybrid-.*|phtm"),
  /** Priority covers only what a transaction lost over, and a large one validates by a clock. */
  HAS_PARTITIONS("(?!norec-partitioned$).*"),
  /** Writers save old values for a snapshot. Elsewhere a snapshot is a read-only transaction. */
  SAVES_OLD_VALUES("(?!norec-partitioned$).*");

  private final String enginesWithout;

  Trait(String enginesWithout) {
    this.enginesWithout = enginesWithout;
  }

  public boolean isPresent() {
    return !StmEngine.current().name().matches(enginesWithout);
  }

  /** Skips the rest of the test on an engine without this trait. */
  public void assume() {
    assumeTrue(isPresent(), () -> StmEngine.current().name() + " lacks " + this);
  }

  /** Checks a count that is exact with this trait, and may be higher without. */
  public void assertCount(long actual, long expected) {
    if (isPresent()) {
      assertThat(actual).isEqualTo(expected);
    } else {
      assertThat(actual).isGreaterThanOrEqualTo(expected);
    }
  }
}
