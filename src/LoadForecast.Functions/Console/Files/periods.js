// Adds readings and forecasts up to the periods that a page shows.
import { hoursIn, localOf, offsetAt } from "./time.js";

/**
 * @typedef {Span & { kwh: number, hours: number, isEstimated: boolean }} Sum
 * `hours` is how much of the span had a value.
 */

/** @type {Record<string, number>} */
const minutesOf = { "5min": 5, "15min": 15, "30min": 30, hour: 60 };

/** The same for all instants of one period. The hour that autumn repeats is two periods. @param {string} start @param {string} resolution @param {string} zone */
function periodOf(start, resolution, zone) {
  if (resolution === "month") return localOf(start, zone).slice(0, 7);
  if (resolution === "day") return localOf(start, zone).slice(0, 10);
  const time = Date.parse(start);
  const offset = offsetAt(time, zone);
  return `${Math.floor((time + offset) / (60_000 * minutesOf[resolution]))} ${offset}`;
}

/**
 * A value is never split, so one that is longer than the resolution stays as long as it is.
 * @template {Span & { estimated?: boolean }} P
 * @param {P[]} points In order of time.
 * @param {(point: P) => number | null} kwhOf Null leaves a point out.
 * @param {string} resolution
 * @param {string} zone
 * @returns {Sum[]}
 */
export function summed(points, kwhOf, resolution, zone) {
  const known = points.filter((point) => kwhOf(point) !== null);
  return [...Map.groupBy(known, (point) => periodOf(point.start, resolution, zone)).values()].map((parts) => ({
    start: parts[0].start,
    end: parts[parts.length - 1].end,
    kwh: sumOf(parts, kwhOf),
    hours: sumOf(parts, hoursIn),
    isEstimated: parts.some((part) => part.estimated),
  }));
}

/** @template T @param {T[]} items @param {(item: T) => number | null | undefined} of */
export const sumOf = (items, of) => items.reduce((sum, item) => sum + (of(item) ?? 0), 0);

/** @param {Api<"Reading">} reading @param {string} quantity @returns {number | null} */
export function energyOf({ kwh, exportKwh }, quantity) {
  if (quantity === "import") return kwh;
  return quantity === "export" ? (exportKwh ?? 0) : (kwh ?? 0) - (exportKwh ?? 0);
}
