// Risks of overload on the coming days, with a plan for each day that needs one.
import { get, getAll, may } from "./api.js";
import { badge, card, fill, h } from "./dom.js";
import { kw, percent, timeOfDay, weekday } from "./format.js";
import { planFor } from "./plan.js";
import { region } from "./regions.js";

/** @typedef {Api<"RiskDay"> & { groupId: string, timeZone: string, stale: boolean, withEvents?: number | null }} Day */

// A plan accepts this much risk, so a day with less needs none.
export const acceptedRisk = 0.1;

/** The tails rest on an assumed shape, so no risk is shown as certain. @param {number | null | undefined} probability */
export function riskOf(probability) {
  if (probability == null) return null;
  if (probability < 0.01) return badge("<1%", "good");
  if (probability > 0.99) return badge(">99%", "bad");
  if (probability >= 0.5) return badge(percent(probability), "bad");
  return badge(percent(probability), probability > acceptedRisk ? "warn" : "good");
}

/** The higher of a day's risks with and without the called events. @param {Day} day */
const worst = (day) => Math.max(day.probability ?? 0, day.withEvents ?? 0);

/**
 * The worst coming day of each group that is at risk, with or without the events that have been called. The worst comes first.
 * @returns {Promise<Day[]>}
 */
export async function groupsAtRisk() {
  const least = { minProbability: acceptedRisk, from: "now" };
  const [ordinary, called] = await Promise.all([
    getAll("/risks", least),
    getAll("/risks", { ...least, withEvents: true }),
  ]);

  /** @param {Api<"Risk">} day */
  const keyOf = (day) => `${day.date} ${day.groupId}`;
  /** @type {Map<string, Day>} */
  const days = new Map(called.map((day) => [keyOf(day), { ...day, probability: null, withEvents: day.probability }]));
  for (const day of ordinary) days.set(keyOf(day), { ...day, withEvents: days.get(keyOf(day))?.withEvents });

  const ranked = [...days.values()].filter((day) => worst(day) > acceptedRisk).sort((a, b) => worst(b) - worst(a));
  return Promise.all([...Map.groupBy(ranked, (day) => day.groupId).values()].map(([first]) => withBothRisks(first)));
}

/**
 * A day that events take across the accepted risk is on only one list, so its group is asked for the other figure.
 * @param {Day} day
 * @returns {Promise<Day>}
 */
async function withBothRisks(day) {
  if (day.probability != null && day.withEvents != null) return day;
  const withEvents = day.withEvents == null;
  const week = await get("/groups/{id}/risk", { id: day.groupId, from: "now", withEvents });
  const other = week.days.find(({ date }) => date === day.date)?.probability ?? null;
  return withEvents ? { ...day, withEvents: other } : { ...day, probability: other };
}

/** The columns of a table of days, and the place where the plan of one of them appears. */
export function plannableDays() {
  const place = h("div.stack", { tabindex: -1 });

  /** @param {Day} day */
  function planButton(day) {
    const name = `${day.groupId} on ${weekday(day.date, "UTC")}`;
    const importRisk = worst(day) - (day.exportProbability ?? 0);
    function onclick() {
      const plan = region(
        () => planFor({ group: day.groupId, underCapacityOn: day.date }, day.timeZone),
        (content) => content,
      );
      fill(place, card(`Plan for ${name}`, plan));
      place.focus();
    }

    if (day.over || importRisk <= acceptedRisk) return null;
    return h("button.quiet", { type: "button", "aria-label": `Plan ${name}`, onclick }, "Plan");
  }

  /** @type {(Column<Day> | false)[]} */
  const columns = [
    ["Day", (day) => [weekday(day.date, "UTC"), " ", day.stale && badge("old readings", "warn")]],
    ["Risk", (day) => [riskOf(day.probability) ?? "–", day.reverseFlow && " reverse flow"]],
    ["With called events", (day) => riskOf(day.withEvents)],
    ["Peak", (day) => kw(day.peakKw), "number"],
    ["Likely at", (day) => timeOfDay(day.peakStart, day.timeZone), "number"],
    ["Capacity", (day) => kw(day.reverseFlow ? day.exportCapacityKw : day.capacityKw), "number"],
    may("CreateDispatchPlan") && ["Action", planButton, "number"],
  ];
  return { columns, place };
}
