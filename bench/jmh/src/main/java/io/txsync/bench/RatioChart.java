package io.txsync.bench;

import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.SymbolAxis;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** Draws ratios as a PNG: a row for each, with a dot for the ratio and whiskers for its range. */
final class RatioChart {
  private static final int WIDTH = 720;
  private static final int ROW_HEIGHT = 20;
  private static final int MARGINS = 90;

  private RatioChart() {}

  static void draw(List<Outcome> outcomes, String title, Path file) throws IOException {
    System.setProperty("java.awt.headless", "true");
    YIntervalSeries ratios = new YIntervalSeries("ratio");
    for (int i = 0; i < outcomes.size(); i++) {
      Outcome outcome = outcomes.get(i);
      ratios.add(i, outcome.ratio(), outcome.range().getMin(), outcome.range().getMax());
    }
    YIntervalSeriesCollection data = new YIntervalSeriesCollection();
    data.addSeries(ratios);

    SymbolAxis names =
        new SymbolAxis(
            null, outcomes.stream().map(each -> each.comparison().name()).toArray(String[]::new));
    names.setInverted(true);
    XYErrorRenderer dots = new XYErrorRenderer();
    dots.setDrawXError(false);
    dots.setSeriesPaint(0, new Color(0x0072B2));
    XYPlot plot = new XYPlot(data, names, new NumberAxis("throughput over the peer's"), dots);
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.addRangeMarker(new ValueMarker(1));

    JFreeChart chart =
        new JFreeChart(title, JFreeChart.DEFAULT_TITLE_FONT.deriveFont(14f), plot, false);
    chart.setBackgroundPaint(Color.WHITE);
    ChartUtils.saveChartAsPNG(file.toFile(), chart, WIDTH, MARGINS + ROW_HEIGHT * outcomes.size());
  }
}
