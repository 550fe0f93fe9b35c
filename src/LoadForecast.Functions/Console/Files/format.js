// Numbers and times as people read them. What is not known stays null, which tables show as a dash.
const known =
  (write) =>
  (value, ...rest) =>
    value == null ? null : write(value, ...rest);

export const count = known((value) => value.toLocaleString("en"));
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
export const percent = known((share) => `${Math.round(100 * share)}%`);
export const fixed = known((value, digits) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
export const amount = known(
  (value, unit) => `${fixed(value, Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0)} ${unit}`,
);
export const seconds = (time) => Date.parse(time) / 1000;

const clock = (options) =>
  known((time, timeZone) => new Date(time).toLocaleString("en-GB", { timeZone: timeZone ?? undefined, ...options }));

/** In the given zone, else the browser's. */
export const dateTime = clock({ day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit" });
export const timeOfDay = clock({ hour: "2-digit", minute: "2-digit" });
export const period = ({ start, end }, zone) =>
  `${dateTime(start, zone)} to ${(localOf(start, zone).slice(0, 10) === localOf(end, zone).slice(0, 10) ? timeOfDay : dateTime)(end, zone)}`;

/** What a zone's clocks read at an instant, as `2026-07-01T17:00`. */
export const localOf = (time, timeZone) =>
  new Date(time).toLocaleString("sv", { timeZone }).slice(0, 16).replace(" ", "T");

/** The first instant at which a zone's clocks read that. Null if they skip it. */
export function instantOf(local, zone) {
  const [asUtc, day] = [Date.parse(`${local}Z`), 86400e3];
  const candidates = [asUtc - day, asUtc + day].map((near) => asUtc - (Date.parse(`${localOf(near, zone)}Z`) - near));
  const found = candidates.find((time) => localOf(time, zone) === local);
  return found === undefined ? null : new Date(found).toISOString();
}
