package io.txsync.bench.sim;

import io.txsync.htm.sim.machine.Result;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.imageio.ImageIO;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.LineAndShapeRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.title.TextTitle;
import org.jfree.data.category.DefaultCategoryDataset;

/** Draws throughput as a PNG: a panel for each workload, with lines over cores or else bars. */
final class Chart {
  private static final int WIDTH = 520;
  private static final int HEIGHT = 380;

  /** Okabe and Ito's, which colour-blind readers can tell apart. */
  private static final int[] COLOURS = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0xF0E442
  };

  private Chart() {}

  static void draw(List<Point> points, Function<Point, Result> results, Path file)
      throws IOException {
    System.setProperty("java.awt.headless", "true");
    Map<String, List<Point>> panels = new LinkedHashMap<>();
    for (Point point : points) {
      String title = point.workload() + " on a simulated " + point.machine().name();
      panels.computeIfAbsent(title, unused -> new ArrayList<>()).add(point);
    }
    int columns = Math.min(2, panels.size());
    int rows = (panels.size() + columns - 1) / columns;
    BufferedImage image =
        new BufferedImage(columns * WIDTH, rows * HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setColor(Color.WHITE);
    canvas.fillRect(0, 0, image.getWidth(), image.getHeight());
    int i = 0;
    for (Map.Entry<String, List<Point>> panel : panels.entrySet()) {
      Rectangle area = new Rectangle(i % columns * WIDTH, i / columns * HEIGHT, WIDTH, HEIGHT);
      panelOf(panel.getKey(), panel.getValue(), results).draw(canvas, area);
      i++;
    }
    canvas.dispose();
    try (var out = Files.newOutputStream(file)) {
      ImageIO.write(image, "png", out);
    }
  }

  private static JFreeChart panelOf(
      String title, List<Point> points, Function<Point, Result> results) {
    boolean sweepsCores = points.stream().map(Point::cores).distinct().count() > 1;
    DefaultCategoryDataset data = new DefaultCategoryDataset();
    for (Point point : points.stream().sorted(Comparator.comparing(Point::cores)).toList()) {
      double meanOverSeeds =
          points.stream()
              .filter(other -> other.sync().equals(point.sync()) && other.cores() == point.cores())
              .mapToDouble(other -> results.apply(other).operationsPerKilocycle())
              .average()
              .orElseThrow();
      String cores = String.valueOf(point.cores());
      data.setValue(
          meanOverSeeds, sweepsCores ? point.sync() : cores, sweepsCores ? cores : point.sync());
    }
    String unit = "operations per 1,000 cycles";
    JFreeChart chart =
        sweepsCores
            ? ChartFactory.createLineChart(title, "cores", unit, data)
            : ChartFactory.createBarChart(
                title + ", " + points.get(0).cores() + " cores",
                null,
                unit,
                data,
                PlotOrientation.HORIZONTAL,
                false,
                false,
                false);
    TextTitle heading = chart.getTitle();
    heading.setFont(heading.getFont().deriveFont(14f));
    style(chart.getCategoryPlot(), data.getRowCount());
    return chart;
  }

  private static void style(CategoryPlot plot, int series) {
    plot.setBackgroundPaint(Color.WHITE);
    plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
    plot.getDomainAxis().setMaximumCategoryLabelWidthRatio(0.5f);
    if (plot.getRenderer() instanceof BarRenderer bars) {
      bars.setBarPainter(new StandardBarPainter());
    } else if (plot.getRenderer() instanceof LineAndShapeRenderer lines) {
      lines.setDefaultShapesVisible(true);
    }
    for (int i = 0; i < series; i++) {
      plot.getRenderer().setSeriesPaint(i, new Color(COLOURS[i % COLOURS.length]));
      plot.getRenderer().setSeriesStroke(i, new BasicStroke(2));
    }
  }
}
