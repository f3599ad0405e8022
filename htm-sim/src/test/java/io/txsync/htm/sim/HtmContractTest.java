package io.txsync.htm.sim;

import io.txsync.htm.Htm;
import org.junit.jupiter.api.Nested;

/** The one contract, on every back end. */
class HtmContractTest {
  @Nested
  class Light extends ConflictContract {
    Light() {
      super(Htm.light());
    }
  }

  @Nested
  class Tsx extends ConflictContract {
    Tsx() {
      super(new CacheLineHtm(HtmProfile.tsx()));
    }
  }

  @Nested
  class Rock extends ConflictContract {
    Rock() {
      super(new CacheLineHtm(HtmProfile.rock()));
    }
  }

  @Nested
  class Asf extends ConflictContract {
    Asf() {
      super(new CacheLineHtm(HtmProfile.asf()));
    }
  }
}
