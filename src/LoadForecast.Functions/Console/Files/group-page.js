// One group: its load against its capacity, its coming days, its head meter, and its months.
import { get, orNull } from "./api.js";
import { chart, line } from "./chart.js";
import { card, empty, link, muted, tabs, tiles, title } from "./dom.js";
import { errorsCard } from "./errors-card.js";
import { eventList } from "./events-page.js";
import { explanationCard } from "./explanation-card.js";
import { count, dateTime, kw, percent } from "./format.js";
import { loadCard } from "./load-card.js";
import { monthsCard, scenarioCard } from "./months-card.js";
import { overridesCard } from "./overrides-card.js";
import { sumOf } from "./periods.js";
import { liveRegion } from "./regions.js";
import { plannableDays } from "./risks.js";
import { table } from "./tables.js";

/** @param {string} id */
export const groupPage = (id) => [
  title(id, link("Back to the network", ["network"])),

  // It is live only until there is a forecast: the zone then stays the same, and the parts keep themselves up to date.
  liveRegion(
    async () => {
      const risk = await orNull(get("/groups/{id}/risk", { id }));
      return risk && { risk, toJSON: () => risk.timeZone };
    },
    (found) =>
      found
        ? partsOf(found.risk)
        : empty("This group has no forecast, so its risk is unknown. It needs meters with readings."),
  ),
];

/** @param {Api<"GroupRisk">} risk */
function partsOf(risk) {
  const id = risk.groupId;

  /** @type {Subject} */
  const group = { kind: "groups", id, zone: risk.timeZone, origin: risk.origin };
  const quantity = (risk.capacityKw ?? risk.exportCapacityKw) === null ? "import" : "net";
  const forecast = () => get("/groups/{id}/forecast", { id, hours: 72, quantity: "net" });
  return [
    liveRegion(forecast, (found) => summaryOf(found, risk)),
    tabs(
      ["load", "Load", () => [daysCards(id), loadCard(group, quantity, risk), liveRegion(forecast, headMeterCard)]],
      ["errors", "Errors", () => errorsCard(group, quantity)],
      ["why", "Why", () => explanationCard(group, quantity)],
      ["overrides", "Overrides", () => overridesCard(group)],
      ["months", "Months ahead", () => monthsCard(group)],
      ["scenario", "Scenario", () => scenarioCard(group)],
      ["events", "Events", () => card("Events", eventList({ group: id }, group.zone))],
    ),
  ];
}

/** @param {Api<"GroupForecast">} forecast @param {Api<"GroupRisk">} risk */
function summaryOf({ groupId, members, origin, timeZone, stale }, { capacityKw, exportCapacityKw }) {
  const estimated = members.late + members.missing;
  const leftOut = members.silent + members.inactive;
  return tiles(
    [
      "Meters",
      link(count(members.total + members.heads), ["meters"], { group: groupId === "all" ? "" : groupId }),
      `${count(estimated)} estimated for now, ${count(leftOut)} left out`,
    ],
    ["Capacity", kw(capacityKw), exportCapacityKw !== null && `${kw(exportCapacityKw)} in reverse`],
    ["Readings until", dateTime(origin, timeZone), null, stale ? "warn" : ""],
  );
}

/** @param {string} id */
function daysCards(id) {
  const { columns, place } = plannableDays();
  const coming = { id, from: "now" };
  const days = liveRegion(
    () => Promise.all([get("/groups/{id}/risk", coming), get("/groups/{id}/risk", { ...coming, withEvents: true })]),
    ([risk, called]) =>
      risk.days.length === 0
        ? empty("The forecast ends before today, so the risk is unknown.")
        : table(
            "Coming days",
            risk.days.map((day, at) => ({ ...risk, ...day, withEvents: called.days[at]?.probability })),
            columns,
          ),
  );
  return [
    card(
      "Coming days",
      days,
      muted("A day's risk is that some hour's mean net load passes the capacity in either direction."),
    ),
    place,
  ];
}

/** @param {Api<"GroupForecast">} forecast Of net load. */
function headMeterCard({ recent, points, remainder, timeZone }) {
  if (!remainder) return null;
  const restAt = new Map(remainder.map((hour) => [hour.start, hour.kwh]));
  const hours = [...recent, ...points.map(({ start, meanKwh }) => ({ start, kwh: meanKwh }))].map(({ start, kwh }) => ({
    start,
    head: kwh,
    rest: restAt.get(start) ?? 0,
  }));
  const past = hours.slice(0, recent.length);
  const restKwh = sumOf(past, (hour) => hour.rest);
  return card(
    "Head meter and members",
    chart({
      name: "The head meter beside its members",
      zone: timeZone,
      unit: "kW",
      lines: [
        line("Head meter", hours, (hour) => hour.head, "--actual"),
        line("Members", hours, (hour) => hour.head - hour.rest, "--accent"),
        line("Unmetered load and losses", hours, (hour) => hour.rest, "--target"),
      ],
    }),
    muted(
      `In the last week, unmetered load and losses averaged ${kw(restKwh / past.length)}, `,
      `or ${percent(restKwh / sumOf(past, (hour) => hour.head))} of the head meter's load. Hours that have not been read are forecast.`,
    ),
  );
}
