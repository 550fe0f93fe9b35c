// Instants and what a zone's clocks read at them.
export const hour = 3_600_000;
export const day = 24 * hour;

/** @type {Map<string, Intl.DateTimeFormat>} */
const clocks = new Map();

/** What a zone's clocks read at an instant, as `2026-07-01T17:00`. @param {string | number} time @param {string} timeZone */
export function localOf(time, timeZone) {
  const clock =
    clocks.get(timeZone) ?? new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" });
  clocks.set(timeZone, clock);
  return clock.format(new Date(time)).replace(" ", "T");
}

/** As `2026-07-01`. @param {string | number} time @param {string} zone */
export const dateOf = (time, zone) => localOf(time, zone).slice(0, 10);

/** How far a zone's clocks are ahead of UTC, in milliseconds. @param {number} time On a whole minute. @param {string} zone */
export const offsetAt = (time, zone) => Date.parse(`${localOf(time, zone)}Z`) - time;

/** The instants at which a zone's clocks may read that, the earlier first. @param {string} local @param {string} zone */
function candidatesFor(local, zone) {
  const asUtc = Date.parse(`${local}Z`);
  return [asUtc - day, asUtc + day].map((near) => asUtc - offsetAt(near, zone));
}

/** The first instant at which a zone's clocks read that. @param {string} local @param {string} zone */
export function instantOf(local, zone) {
  const found = candidatesFor(local, zone).find((time) => localOf(time, zone) === local);
  if (found === undefined) throw new Error(`The clocks in ${zone} skip ${local.replace("T", " ")}.`);
  return new Date(found).toISOString();
}

/** Where a local day starts, also if its clocks skip midnight. @param {string} date @param {string} zone */
function startOf(date, zone) {
  const onThatDay = candidatesFor(`${date}T00:00`, zone).filter((time) => dateOf(time, zone) === date);
  return new Date(Math.min(...onThatDay)).toISOString();
}

/** The local days from one date to another, both included. @param {string} first @param {string} last @param {string} zone */
export const daysFrom = (first, last, zone) => ({
  start: startOf(first, zone),
  end: startOf(dateOf(Date.parse(last) + day, "UTC"), zone),
});

/** @param {Span} span */
export const hoursIn = ({ start, end }) => (Date.parse(end) - Date.parse(start)) / hour;

/** The times of a form's fields `start` and `end`. @param {Values} values @param {string} zone */
export const spanOf = ({ start, end }, zone) => ({ start: instantOf(start, zone), end: instantOf(end, zone) });
