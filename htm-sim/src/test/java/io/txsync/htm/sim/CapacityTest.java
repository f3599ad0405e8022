package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Htm;
import io.txsync.stm.TxLongArray;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each profile's exact limits. */
class CapacityTest {
  private static final int LONGS_PER_LINE = 8;
  private final TxLongArray array = new TxLongArray(131_073 * LONGS_PER_LINE);

  private int touch(HtmProfile profile, boolean writes, int count, int linesApart) {
    return new CacheLineHtm(profile)
        .begin(
            () -> {
              for (int i = 0; i < count; i++) {
                int index = i * linesApart * LONGS_PER_LINE;
                if (writes) {
                  array.set(index, 1);
                } else {
                  array.get(index);
                }
              }
            });
  }

  @ParameterizedTest
  @CsvSource({
    "tsx,true,512,1",
    "tsx,true,8,64",
    "tsx,false,131072,1",
    "tsx,false,16,8192",
    "rock,true,32,1",
    "rock,true,32,0",
    "rock,false,512,1",
    "rock,false,4,128",
    "asf,true,256,1",
    "asf,true,256,64",
    "asf,false,256,1"
  })
  void limitFitsAndOneMoreOverflows(String name, boolean writes, int limit, int linesApart) {
    HtmProfile profile =
        Map.of("tsx", HtmProfile.tsx(), "rock", HtmProfile.rock(), "asf", HtmProfile.asf())
            .get(name)
            .toBuilder()
            .build();
    assertThat(touch(profile, writes, limit, linesApart)).isEqualTo(COMMITTED);
    assertThat(touch(profile, writes, limit + 1, linesApart)).isEqualTo(CAPACITY);
  }

  @Test
  void asfGuaranteesFourLines() {
    HtmProfile hostile = HtmProfile.asf().toBuilder().spuriousAborts(1, 0).build();
    assertThat(touch(hostile, true, 4, 64)).isEqualTo(COMMITTED);
    assertThat(touch(hostile, true, 5, 64)).isZero();
  }

  @Test
  void nontransactionalAccessesUseNoCapacity() {
    Htm htm = new CacheLineHtm(HtmProfile.builder().trackedLines(1, 1).writtenLines(1, 1).build());
    assertThat(
            htm.begin(
                () -> {
                  array.set(0, 1);
                  htm.storeNonTransactionally(() -> array.set(64, 1));
                  htm.loadNonTransactionally(() -> array.get(128));
                }))
        .isEqualTo(COMMITTED);
  }
}
