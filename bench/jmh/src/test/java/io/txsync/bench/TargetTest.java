package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetTest {
  @ParameterizedTest
  @CsvSource({
    "1.5,1.5,1.7,MET", "1.5,1.49,1.7,UNDECIDED", "1.5,1.2,1.5,UNDECIDED", "1.5,1.2,1.49,MISSED",
        "1.5,0,Infinity,UNDECIDED",
    "0.93-1.07,0.93,1.07,MET", "0.93-1.07,1.0,1.08,UNDECIDED", "0.93-1.07,1.08,1.2,MISSED",
        "0.93-1.07,0.8,0.92,MISSED", "'',0.1,0.2,NONE"
  })
  void verdictFollowsTheWholeInterval(String target, double low, double high, Verdict verdict) {
    assertThat(Target.parse(target).judge(new Estimate(low, low, high))).isEqualTo(verdict);
  }
}
