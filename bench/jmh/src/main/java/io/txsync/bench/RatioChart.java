package io.txsync.bench;

import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.SymbolAxis;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.data.Range;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/**
 * Draws ratios as a PNG: a row for each, with a dot for the ratio and whiskers for its interval.
 */
final class RatioChart {
  private static final int WIDTH = 720;
  private static final int ROW_HEIGHT = 20;
  private static final int MARGINS = 90;

  private RatioChart() {}

  static void draw(List<Result> results, String title, Path file) throws IOException {
    System.setProperty("java.awt.headless", "true");
    YIntervalSeries ratios = new YIntervalSeries("ratio");
    for (int i = 0; i < results.size(); i++) {
      Estimate estimate = results.get(i).estimate();
      if (estimate.isBounded()) {
        ratios.add(i, estimate.ratio(), estimate.low(), estimate.high());
      } else {
        ratios.add(i, estimate.ratio(), estimate.ratio(), estimate.ratio());
      }
    }
    YIntervalSeriesCollection data = new YIntervalSeriesCollection();
    data.addSeries(ratios);

    SymbolAxis names =
        new SymbolAxis(null, results.stream().map(Result::name).toArray(String[]::new));
    names.setInverted(true);
    XYErrorRenderer dots = new XYErrorRenderer();
    dots.setDrawXError(false);
    dots.setSeriesPaint(0, new Color(0x0072B2));
    LogAxis scale = new LogAxis("throughput over the peer's");
    scale.setBase(2);
    scale.setNumberFormatOverride(
        new DecimalFormat("0.###", DecimalFormatSymbols.getInstance(Locale.ROOT)));
    XYPlot plot = new XYPlot(data, names, scale, dots);
    scale.setRange(Range.expand(Range.expandToInclude(scale.getRange(), 1), 0, 0.05));
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.addRangeMarker(new ValueMarker(1));

    JFreeChart chart =
        new JFreeChart(title, JFreeChart.DEFAULT_TITLE_FONT.deriveFont(14f), plot, false);
    chart.setBackgroundPaint(Color.WHITE);
    ChartUtils.saveChartAsPNG(file.toFile(), chart, WIDTH, MARGINS + ROW_HEIGHT * results.size());
  }
}
