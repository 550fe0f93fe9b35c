// Time series on uPlot, in a given zone's clock.
import { h, notice } from "./dom.js";
import { amount, dateTime } from "./format.js";

/**
 * @typedef {{ start: string, end?: string }} Point
 * @typedef {{ label: string, samples: [start: number, end: number | null, value: number | null][], colour?: string, dash?: number[] }} Line
 */

const height = 290;
const day = 86400;

// For each spacing of ticks: the label, and a second line where the year, month or day turns.
const tickFormats = [
  [28 * day, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [day, "{WWW} {D}", "\n{MMM} {YYYY}", "\n{MMM}", null, null, null, null, 1],
  [1, "{HH}:{mm}", "\n{WWW} {D} {MMM}", null, "\n{WWW} {D} {MMM}", null, null, null, 1],
];

/** @param {string} time */
const seconds = (time) => Date.parse(time) / 1000;

/** @param {string} variable Of the style sheet. */
const colourOf = (variable) => () => getComputedStyle(document.documentElement).getPropertyValue(variable);

/**
 * @template {Point} P
 * @param {string} label
 * @param {P[]} points In order of time.
 * @param {(point: P) => number | null | undefined} of
 * @param {string} [colour] A variable of the style sheet. Without one the line is an edge of a band.
 * @param {number[]} [dash]
 * @returns {Line}
 */
export const line = (label, points, of, colour, dash) => ({
  label,
  samples: points.map((point) => [seconds(point.start), point.end ? seconds(point.end) : null, of(point) ?? null]),
  colour,
  dash,
});

/**
 * A line's values by time. Null is a gap, as between two intervals that do not meet.
 * @param {Line} line
 * @param {boolean} isStepped Each value is then drawn flat across its interval.
 */
function valuesOf({ samples }, isStepped) {
  const values = new Map(samples.map(([start, , value]) => [start, value]));
  for (const [, end, value] of samples) {
    if (end === null || values.has(end)) continue;
    values.set(end, isStepped ? value : null);
    if (isStepped) values.set(end + 1, null);
  }
  return values;
}

/** A dotted line at the present, since readings may end long before it. @param {InstanceType<typeof uPlot>} plot */
function markNow(plot) {
  const { ctx, bbox } = plot;
  const x = plot.valToPos(Date.now() / 1000, "x", true);
  if (x <= bbox.left || x >= bbox.left + bbox.width) return;
  ctx.save();
  ctx.fillStyle = colourOf("--muted")();
  ctx.textAlign = "center";
  ctx.textBaseline = "bottom";
  ctx.fillText("now", x, bbox.top);
  for (let y = 0; y < bbox.height; y += 6) ctx.fillRect(x, bbox.top + y, 1, 3);
  ctx.restore();
}

/**
 * @param {{ name: string, zone: string, unit: string, lines: (Line | false)[], band?: [Line, Line], isStepped?: boolean }} content
 * The band is shaded from its first line to its second.
 */
export function chart({ name, zone, unit, lines, band, isStepped = false }) {
  if (!("uPlot" in window)) return notice("warn", "This build has no charts. Install Node.js, and build it again.");

  const series = [...lines.filter((each) => each !== false), ...(band ?? [])];
  const values = series.map((each) => valuesOf(each, isStepped));
  const times = [...new Set(values.flatMap((each) => [...each.keys()]))].sort((a, b) => a - b);
  const font = "12px system-ui, sans-serif";
  const axis = {
    stroke: colourOf("--muted"),
    grid: { stroke: colourOf("--line"), width: 1 },
    ticks: { show: false },
    font,
  };

  /** @type {Omit<PlotOptions, "width">} */
  const options = {
    height,
    padding: [18, 26, 0, 0],
    tzDate: (time) => uPlot.tzDate(new Date(1000 * time), zone),
    scales: { y: { range: (_, least, most) => [Math.min(0, 1.08 * least), Math.max(1.08 * most, 0.1)] } },
    axes: [
      { ...axis, values: tickFormats, space: 70 },
      { ...axis, label: unit, labelFont: font, labelSize: 16, size: 52 },
    ],
    bands: band ? [{ series: [series.length, series.length - 1], fill: colourOf("--band") }] : [],
    hooks: { draw: [markNow] },
    series: [
      { label: `Time in ${zone}`, value: (_, time) => dateTime(time && 1000 * time, zone) ?? "" },
      ...series.map(({ label, colour, dash }) => ({
        label,
        dash,
        stroke: colourOf(colour ?? "--band"),
        width: colour ? 1.75 : 1,
        points: { show: false },
        ...(isStepped && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
        value: /** @param {unknown} _ @param {number} value */ (_, value) => amount(value, unit.split(" ")[0]) ?? "",
      })),
    ],
  };
  return plotted(name, options, [times, ...values.map((each) => times.map((time) => each.get(time)))]);
}

/**
 * An element that holds a plot of its own width while it is on the page.
 * @param {string} name
 * @param {Omit<PlotOptions, "width">} options
 * @param {ConstructorParameters<typeof uPlot>[1]} data
 */
function plotted(name, options, data) {
  const element = h("div.chart", { role: "img", "aria-label": name });

  /** @type {InstanceType<typeof uPlot> | null} */
  let plot = null;
  function draw() {
    const width = element.clientWidth;
    if (width === plot?.width) return;
    plot?.destroy();
    plot = width > 0 ? new uPlot({ ...options, width }, data, element) : null;
  }

  // Not at once: drawing changes the size that is being observed.
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(element);
  return element;
}
