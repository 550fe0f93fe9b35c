// Numbers and times as people read them. What is not known stays null, which tables show as a dash.
import { dateOf, day, hour } from "./time.js";

/** @typedef {number | null | undefined} Figure */

/** @param {Figure} value */
export const count = (value) => value?.toLocaleString("en") ?? null;

/** @param {Figure} value @param {string} noun */
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {Figure} share */
export const percent = (share) => (share == null ? null : `${Math.round(100 * share)}%`);

/** @param {Figure} value @param {number} digits */
export const fixed = (value, digits) =>
  value?.toLocaleString("en", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: "negative",
  }) ?? null;

/** With about three digits. @param {Figure} value @param {string} unit */
export function amount(value, unit) {
  if (value == null) return null;
  const decimals = [10, 100].filter((limit) => Math.abs(value) < limit).length;
  return `${fixed(value, decimals)} ${unit}`;
}

/** @param {Figure} value */
export const kw = (value) => amount(value, "kW");

/** @param {Figure} value */
export const kwh = (value) => amount(value, "kWh");

/** @param {Figure} value @param {{ currency?: string | null, decimals?: number | null }} rules */
export const money = (value, { currency, decimals }) =>
  value == null ? null : `${fixed(value, decimals ?? 2)} ${currency ?? ""}`.trim();

/** A rate may have more decimals than an amount. @param {Api<"ResponseProgram">} rules */
export const rate = ({ ratePerKwh, currency }) =>
  `${(ratePerKwh ?? 0).toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 10 })} ${currency ?? ""}`.trim();

/** @param {Intl.DateTimeFormatOptions} options */
const clock =
  (options) =>
  /** @param {string | number | null | undefined} time @param {string} [timeZone] By default the browser's. */
  (time, timeZone) => (time == null ? null : new Date(time).toLocaleString("en-GB", { timeZone, ...options }));

const calendar = /** @type {const} */ ({ day: "numeric", month: "short", year: "numeric" });
const minutes = /** @type {const} */ ({ hour: "2-digit", minute: "2-digit" });
const withoutZone = clock({ ...calendar, ...minutes });

export const dateTime = clock({ ...calendar, ...minutes, timeZoneName: "short" });
export const timeOfDay = clock({ ...minutes, timeZoneName: "short" });
export const weekday = clock({ weekday: "short", day: "numeric", month: "short" });
export const month = clock({ month: "short", year: "numeric" });

/** @param {Span} span @param {string} zone */
export function period({ start, end }, zone) {
  const isOneDay = dateOf(start, zone) === dateOf(end, zone);
  return `${withoutZone(start, zone)} to ${(isOneDay ? timeOfDay : dateTime)(end, zone)}`;
}

/** How long ago a time was, in whole hours or days. @param {string} time */
export function age(time) {
  const since = Date.now() - Date.parse(time);
  return since < 2 * day ? counted(Math.floor(since / hour), "hour") : counted(Math.floor(since / day), "day");
}
