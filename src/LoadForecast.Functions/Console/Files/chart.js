// Time series on uPlot, in a given zone's clock.
import { h, notice } from "./dom.js";
import { amount, dateTime, seconds } from "./format.js";

const height = 290;
const day = 86400;

// For each spacing of ticks: the label, and a second line where the year, month or day turns.
const tickFormats = [
  [28 * day, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [day, "{WWW} {D}", "\n{MMM} {YYYY}", "\n{MMM}", null, null, null, null, 1],
  [1, "{HH}:{mm}", "\n{WWW} {D} {MMM}", null, "\n{WWW} {D} {MMM}", null, null, null, 1],
];

/**
 * @param lines Each is `{ label, points, of, colour, dash }`, where `of` gives a point's value. Points have a `start`.
 * @param band `{ labels, points, low, high }`, shaded.
 * @param steps Draws each value flat across its interval, up to the last point's `end`.
 */
export function chart({ name, zone, unit, lines, band, steps }) {
  if (!window.uPlot) return notice("warn", "This build has no charts. Install Node.js, and build it again.");

  const series = [
    ...lines,
    ...(band
      ? [
          { ...band, label: band.labels[0], of: band.low },
          { ...band, label: band.labels[1], of: band.high },
        ]
      : []),
  ];
  const spans = series.map(({ points, of }) => {
    const values = points.map((point) => [seconds(point.start), of(point) ?? null]);
    return new Map(steps && points.length ? [...values, [seconds(points.at(-1).end), values.at(-1)[1]]] : values);
  });
  const times = [...new Set(spans.flatMap((span) => [...span.keys()]))].sort((a, b) => a - b);
  const colour = (variable) => () => getComputedStyle(document.documentElement).getPropertyValue(variable);
  const axis = {
    stroke: colour("--muted"),
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
    font: "12px system-ui, sans-serif",
  };
  const options = {
    height,
    padding: [12, 26, 0, 0],
    tzDate: (time) => (zone ? uPlot.tzDate(new Date(1000 * time), zone) : new Date(1000 * time)),
    scales: { y: { range: (_, least, most) => [Math.min(0, 1.08 * least), Math.max(1.08 * most, 0.1)] } },
    axes: [
      { ...axis, values: tickFormats, space: 70 },
      { ...axis, label: unit, labelFont: axis.font, labelSize: 16, size: 48 },
    ],
    bands: band ? [{ series: [series.length, series.length - 1], fill: colour("--band") }] : [],
    series: [
      { label: " ", value: (_, time) => dateTime(time && 1000 * time, zone) ?? "" },
      ...series.map((each) => ({
        label: each.label,
        stroke: colour(each.colour ?? "--band"),
        width: each.colour ? 1.75 : 1,
        dash: each.dash,
        points: { show: false },
        ...(steps && { paths: uPlot.paths.stepped({ align: 1 }) }),
        value: (_, value) => amount(value, unit.split(" ")[0]) ?? "",
      })),
    ],
  };

  const element = h("div.chart", { role: "img", "aria-label": name });
  let plot;
  const sizes = new ResizeObserver(() => {
    const width = element.clientWidth;
    if (!element.isConnected) {
      sizes.disconnect();
      plot?.destroy();
    } else if (width !== plot?.width) {
      // Not at once: drawing changes the size that is being observed.
      requestAnimationFrame(() =>
        plot
          ? plot.setSize({ width, height })
          : (plot = new uPlot(
              { ...options, width },
              [times, ...spans.map((span) => times.map((time) => span.get(time) ?? null))],
              element,
            )),
      );
    }
  });
  sizes.observe(element);
  return element;
}

/** Hourly readings, and a forecast's mean and band. Past hours that have a `meanKwh` show theirs too. A phone has room for two days of them. */
export function forecastChart(name, hours, forecast, { capacityKw, exportCapacityKw } = {}) {
  const past = innerWidth < 640 ? hours.slice(-48) : hours;
  const points = [...past, ...forecast.points];
  return chart({
    name,
    zone: forecast.timeZone,
    unit: "kWh an hour",
    lines: [
      { label: "Actual", points: past, of: (point) => point.kwh, colour: "--actual" },
      { label: "Forecast mean", points, of: (point) => point.meanKwh, colour: "--accent" },
      ...(capacityKw == null
        ? []
        : [{ label: "Capacity", points, of: () => capacityKw, colour: "--bad", dash: [6, 4] }]),
      ...(exportCapacityKw == null
        ? []
        : [{ label: "Export capacity", points, of: () => -exportCapacityKw, colour: "--bad", dash: [2, 4] }]),
    ],
    band: { labels: ["p10", "p90"], points, low: (point) => point.p10Kwh, high: (point) => point.p90Kwh },
  });
}
