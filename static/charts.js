// Draws each figure.chart from the JSON inside it (see fcp/pages/charts.py).

const COLOURS = ["#1a5a96", "#b45309", "#2f855a", "#7c3aed", "#b42318"];
const DASHES = [[], [8, 4], [2, 3], [10, 3, 2, 3], [4, 4]];
const HEIGHT = 280;
const money = (value) => (value == null ? "–" : value.toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 4 }));
const day = (seconds) => new Date(seconds * 1000).toLocaleDateString("en-GB", { timeZone: "UTC", day: "numeric", month: "short", year: "numeric" });

function draw(figure) {
  const chart = JSON.parse(figure.querySelector("script").textContent);
  const byDay = !chart.xLabel;
  const options = {
    width: figure.clientWidth,
    height: HEIGHT,
    padding: [12, 40, 0, 0],
    // Days are sent as UTC midnights, so they must not shift with the browser's zone.
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "UTC"),
    scales: { x: { time: byDay } },
    axes: [byDay ? { space: 90, incrs: [1, 2, 7, 14, 30, 60, 90, 180, 365, 730, 1825, 3650].map((n) => n * 86400), values: (_, ticks) => ticks.map(day) } : { label: chart.xLabel }, { label: chart.unit, size: 60 }],
    series: [
      { label: chart.xLabel ?? "Day", value: (_, x) => (x == null ? "–" : byDay ? day(x) : x) },
      ...chart.lines.map((line, n) => ({
        label: line.label,
        stroke: COLOURS[n % COLOURS.length],
        dash: DASHES[n % DASHES.length],
        width: line.dots ? 0 : 2,
        spanGaps: Boolean(chart.joined),
        points: line.dots ? { show: true, size: 9, fill: COLOURS[n % COLOURS.length] } : chart.joined ? { show: false } : {},
        paths: chart.stepped ? uPlot.paths.stepped({ align: -1 }) : undefined,
        value: (_, y) => money(y),
      })),
    ],
  };
  const plot = new uPlot(options, [chart.x, ...chart.lines.map((line) => line.y)], figure);
  new ResizeObserver(() => plot.setSize({ width: figure.clientWidth, height: HEIGHT })).observe(figure);
}

document.querySelectorAll("figure.chart").forEach(draw);

// A panel that is slow to compute comes after its page. If it cannot, its link stays.
document.querySelectorAll("[data-load]").forEach(async (placeholder) => {
  const reply = await fetch(placeholder.dataset.load, { redirect: "manual" }).catch(() => null);
  if (!reply?.ok) return;
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const panel = page.querySelector("body > section.panel");
  if (!panel) return;
  placeholder.replaceWith(panel);
  panel.querySelectorAll("figure.chart").forEach(draw);
});
