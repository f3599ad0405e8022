package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EstimateTest {
  /** The ranks are those of the sign test at the two-sided 5% level. */
  @ParameterizedTest
  @CsvSource({"6,1,6", "8,1,8", "9,2,8", "12,3,10", "17,5,13", "20,6,15", "100,40,61"})
  void intervalRunsBetweenTheOrderStatisticsOfTheSignTest(int count, int low, int high) {
    double[] descending = IntStream.range(0, count).mapToDouble(i -> count - i).toArray();
    assertThat(Estimate.of(descending)).isEqualTo(new Estimate((count + 1) / 2.0, low, high));
  }

  @Test
  void fiveRatiosBoundNothing() {
    assertThat(Estimate.of(2, 2, 2, 2, 2)).isEqualTo(new Estimate(2, 0, Double.POSITIVE_INFINITY));
  }

  @Test
  void intervalCoversTheMedianOfASkewedDistribution() {
    Random random = new Random(1);
    long covered =
        Stream.generate(
                () ->
                    Estimate.of(
                        DoubleStream.generate(() -> Math.exp(random.nextGaussian()))
                            .limit(12)
                            .toArray()))
            .limit(2000)
            .filter(each -> each.low() <= 1 && each.high() >= 1)
            .count();
    assertThat(covered / 2000.0).isBetween(0.95, 0.975); // exactly 0.961 for twelve ratios
  }

  @ParameterizedTest
  @CsvSource({"1.91,2.09,true", "1.89,2.01,false", "1.99,2.11,false"})
  void precisionNeedsBothEnds(double low, double high, boolean precise) {
    assertThat(new Estimate(2, low, high).isWithin(0.05)).isEqualTo(precise);
  }
}
