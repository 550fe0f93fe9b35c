// A meter's or a group's readings and forecast over any dates: totals, a chart, a table and a download.
import { get, orNull, orRefusal } from "./api.js";
import { chart, line } from "./chart.js";
import { card, download, empty, folded, muted, notes, notice, tiles } from "./dom.js";
import { age, count, counted, dateTime, fixed, kw, kwh, period } from "./format.js";
import { action, checkField, choiceField, filters, textField } from "./forms.js";
import { energyOf, sumOf, summed } from "./periods.js";
import { liveRegion } from "./regions.js";
import { longTable } from "./tables.js";
import { dateOf, day, daysFrom, hour, hoursIn } from "./time.js";

/**
 * @typedef {Span & { hours: number, kwh?: number, isEstimated?: boolean, meanKwh?: number, p10Kwh?: number, p90Kwh?: number }} Row
 * A period that was read, or one that is forecast.
 */

const phoneWidth = 640;
const mostDays = 732;

/** @param {string} chosen */
export const quantityField = (chosen) =>
  choiceField(
    "Show",
    "quantity",
    [
      ["import", "Import"],
      ["export", "Export"],
      ["net", "Net load"],
    ],
    chosen,
  );

/**
 * @param {Subject} subject
 * @param {string} quantity The one that is shown first.
 * @param {Pick<Api<"GroupRisk">, "capacityKw" | "exportCapacityKw"> | null} [rating]
 */
export function loadCard(subject, quantity, rating) {
  const origin = subject.origin ? Date.parse(subject.origin) : Date.now();
  const daysBefore = innerWidth < phoneWidth ? 2 : 6;

  /** @param {string} label @param {string} name @param {number} days From the origin. */
  const dateField = (label, name, days) =>
    textField(label, name, {
      type: "date",
      required: true,
      min: "1970-01-02",
      value: dateOf(origin + days * day, subject.zone),
    });

  const chosen = filters(
    [
      dateField("From", "from", -daysBefore),
      dateField("To", "to", 4),
      quantityField(quantity),
      choiceField(
        "Resolution",
        "resolution",
        [
          ["5min", "5 minutes"],
          ["15min", "15 minutes"],
          ["30min", "30 minutes"],
          ["hour", "Hours"],
          ["day", "Days"],
          ["month", "Months"],
        ],
        "hour",
      ),
      checkField("With called events", "withEvents"),
    ],
    () => load.reload(),
  );
  const load = liveRegion(
    () => fetchLoad(subject, chosen.values()),
    (found) => loadOf(subject, found, rating),
  );
  return card("Load", chosen, load);
}

/** @param {Subject} subject @param {Values} chosen */
async function fetchLoad({ kind, id, zone }, { from, to, quantity, resolution, withEvents }) {
  if (!(from && from <= to)) throw new Error("The first date must not be after the last.");
  const span = daysFrom(from, to, zone);
  if (hoursIn(span) > 24 * mostDays) throw new Error("Choose dates that are at most two years apart.");
  const isMonthly = resolution === "month";
  const [readings, forecast, errors] = await Promise.all([
    get(`/${kind}/{id}/readings`, { id, from: span.start, to: span.end }),
    orRefusal(
      404,
      get(`/${kind}/{id}/forecast`, {
        id,
        hours: 168,
        quantity,
        resolution: isMonthly ? "day" : resolution,
        withEvents: Boolean(withEvents),
      }),
    ),
    resolution === "hour" ? orNull(get(`/${kind}/{id}/errors`, { id, quantity })) : null,
  ]);

  /** @param {{ start: string }} point */
  const isShown = ({ start }) =>
    Date.parse(start) >= Date.parse(span.start) && Date.parse(start) < Date.parse(span.end);
  const coming = "refusal" in forecast ? [] : forecast.points.filter(isShown);

  // After a group's origin only its quickest members have been read, and their sum would look like an outage.
  const readUntil = kind === "groups" && "origin" in forecast ? Date.parse(forecast.origin) : Infinity;
  const past = readings.points.filter((reading) => Date.parse(reading.start) < readUntil);
  const mostMeters = past.reduce((most, reading) => Math.max(most, reading.meters ?? 0), 0);
  return {
    quantity,
    resolution,
    forecast,
    mostMeters,
    partialHours: past.filter((reading) => (reading.meters ?? 0) < mostMeters).length,

    /** @type {Row[]} */
    read: summed(past, (reading) => energyOf(reading, quantity), resolution, zone),

    /** @type {Row[]} Quantiles do not add up, so a month has no band. */
    ahead: isMonthly
      ? summed(coming, (point) => point.meanKwh, resolution, zone).map(({ kwh, ...rest }) => ({
          ...rest,
          meanKwh: kwh,
        }))
      : coming.map((point) => ({ ...point, hours: hoursIn(point) })),

    /** @type {Row[]} */
    issued: (errors?.points ?? [])
      .filter(isShown)
      .map((point) => ({ ...point, end: new Date(Date.parse(point.start) + hour).toISOString(), hours: 1 })),
  };
}

/**
 * @param {Subject} subject
 * @param {Awaited<ReturnType<typeof fetchLoad>>} found
 * @param {Parameters<typeof loadCard>[2]} rating
 */
function loadOf(subject, found, rating) {
  const { forecast, read, ahead, quantity } = found;
  const rows = [...read, ...ahead];
  const highestKw = read.reduce((most, row) => Math.max(most, (row.kwh ?? 0) / row.hours), -Infinity);
  const remarks = "refusal" in forecast ? notice("", forecast.refusal) : remarksOn(forecast);
  if (rows.length === 0) return [empty("There are no readings and no forecast on those dates."), remarks];

  /** @param {Row[]} some */
  const inHours = (some) => `in ${counted(Math.round(sumOf(some, (row) => row.hours)), "hour")}`;
  const save = async () => download(`${subject.id}-${quantity}.csv`, new Blob([csvOf(rows)], { type: "text/csv" }));
  return [
    tiles(
      read.length > 0 && ["Energy read", kwh(sumOf(read, (row) => row.kwh)), inHours(read)],
      read.length > 0 && ["Highest load", kw(highestKw), "as the mean of one period"],
      ahead.length > 0 && ["Energy forecast", kwh(sumOf(ahead, (row) => row.meanKwh)), inHours(ahead)],
    ),
    chartOf(subject, found, rating),
    found.partialHours > 0 &&
      notice(
        "warn",
        `In ${counted(found.partialHours, "hour")} fewer than ${counted(found.mostMeters, "meter")} were read, so “Actual” is only a part of the load there.`,
      ),
    muted(
      "The band should hold eight periods in ten. By the hour, the past shows the forecast that stood before it was read.",
      subject.kind === "groups" && " A group's readings are added up by the hour, and no finer.",
    ),
    remarks,
    folded("The figures as a table", tableOf(rows, subject.zone)),
    action("Download the table", save),
  ];
}

/** @param {Api<"Forecast"> | Api<"GroupForecast">} forecast */
const remarksOn = (forecast) => [
  forecast.stale &&
    notice(
      "warn",
      `The readings ended ${age(forecast.origin)} ago, on ${dateTime(forecast.origin, forecast.timeZone)}, so the forecast starts there.`,
    ),
  notes(forecast.notes),
];

/** Periods differ in length, so the chart shows their mean power. @type {(...all: Parameters<typeof loadOf>) => Child} */
function chartOf({ zone }, { read, ahead, issued, resolution, quantity }, rating) {
  const expected = [...issued, ...ahead];
  const all = [...read, ...ahead].map(({ start }) => ({ start }));

  /** @param {"kwh" | "meanKwh" | "p10Kwh" | "p90Kwh"} figure @returns {(row: Row) => number | null} */
  const power = (figure) => (row) => (row[figure] === undefined ? null : row[figure] / row.hours);
  const { capacityKw, exportCapacityKw } = rating ?? {};
  const exportSign = quantity === "export" ? 1 : -1;
  return chart({
    name: "Readings and forecast",
    zone,
    unit: "kW",
    isStepped: ["day", "month"].includes(resolution),
    lines: [
      line("Actual", read, power("kwh"), "--actual"),
      line("Forecast mean", expected, power("meanKwh"), "--accent"),
      capacityKw != null && quantity !== "export" && line("Capacity", all, () => capacityKw, "--bad", [6, 4]),
      exportCapacityKw != null &&
        quantity !== "import" &&
        line("Export capacity", all, () => exportSign * exportCapacityKw, "--bad", [2, 4]),
    ],
    band: [line("p10", expected, power("p10Kwh")), line("p90", expected, power("p90Kwh"))],
  });
}

/** @param {Row[]} rows @param {string} zone */
const tableOf = (rows, zone) =>
  longTable("Readings and forecast", rows, [
    ["Period", (row) => period(row, zone)],
    ["Hours", (row) => count(row.hours), "number"],
    ["Read, kWh", (row) => (row.isEstimated ? `${fixed(row.kwh, 3)}, estimated` : fixed(row.kwh, 3)), "number"],
    ["Forecast, kWh", (row) => fixed(row.meanKwh, 3), "number"],
    ["p10", (row) => fixed(row.p10Kwh, 3), "number"],
    ["p90", (row) => fixed(row.p90Kwh, 3), "number"],
  ]);

/** It holds only times and numbers, so nothing needs quoting. @param {Row[]} rows */
function csvOf(rows) {
  /** @param {number} [value] */
  const number = (value) => (value === undefined ? "" : Number(value.toFixed(6)));
  const lines = rows.map((row) => [
    row.start,
    row.end,
    ...[row.hours, row.kwh, row.meanKwh, row.p10Kwh, row.p90Kwh].map(number),
  ]);
  return ["timestamp,end,hours,kwh,mean_kwh,p10_kwh,p90_kwh", ...lines, ""].join("\n");
}
