// The months ahead, and what a change to a group would do to them.
import { get, orRefusal, send } from "./api.js";
import { chart, line } from "./chart.js";
import { card, empty, muted, notes, tiles } from "./dom.js";
import { count, kw, kwh, month } from "./format.js";
import { choiceField, fields, filters, form, numberField, numberOf, textField } from "./forms.js";
import { region } from "./regions.js";
import { riskOf } from "./risks.js";
import { table } from "./tables.js";

/** @param {string} name */
const monthsField = (name) =>
  choiceField(
    "Months",
    name,
    [
      [3, "3"],
      [6, "6"],
      [12, "12"],
      [24, "24"],
    ],
    12,
  );

/** @param {Subject} subject */
export function monthsCard({ kind, id, zone }) {
  const chosen = filters([monthsField("months")], () => months.reload());
  const months = region(
    () => orRefusal(404, get(`/${kind}/{id}/long-term`, { id, ...chosen.values() })),
    (found) => ("refusal" in found ? empty(found.refusal) : monthsOf(found, zone)),
  );
  return card("Months ahead", chosen, months);
}

/** @param {Api<"LongTermSeason">} season @param {string} zone */
export const seasonName = ({ name, start, end }, zone) =>
  `${name}, ${month(start, zone)} to ${month(Date.parse(end) - 1, zone)}`;

/**
 * @param {Omit<Api<"LongTermForecast">, "id" | "origin">} outlook
 * @param {string} zone
 * @param {Api<"LongTermForecast">} [without] The same months without a scenario's changes.
 */
function monthsOf({ months, seasons, notes: remarks }, zone, without) {
  const isRated = months.some((each) => each.probability !== null);
  const hasBaseline = without !== undefined;

  /** @param {Api<"LongTermMonth">} each */
  const before = (each) => without?.months[months.indexOf(each)];
  return [
    chart({
      name: "Each month's highest hour",
      zone,
      unit: "kW",
      isStepped: true,
      lines: [
        line("Peak", months, (each) => each.peakKw.p50, "--accent"),
        hasBaseline && line("Without the changes", without.months, (each) => each.peakKw.p50, "--actual"),
        isRated && line("Capacity", months, (each) => each.capacityKw, "--bad", [6, 4]),
      ],
      band: [line("p10", months, (each) => each.peakKw.p10), line("p90", months, (each) => each.peakKw.p90)],
    }),
    notes(remarks),
    seasons.length > 0 &&
      table("Seasons", seasons, [
        ["Season", (season) => seasonName(season, zone)],
        ["Peak of one year in ten", (season) => kw(season.oneInTenPeakKw), "number"],
        isRated && ["Headroom", (season) => kw(season.headroomKw), "number"],
        isRated && ["Risk of overload", (season) => riskOf(season.probability), "number"],
      ]),
    table("Months", months, [
      ["Month", (each) => month(each.start, zone)],
      ["Energy", (each) => [kwh(each.meanKwh), each.readKwh !== null && `, with ${kwh(each.readKwh)} read`], "number"],
      ["Likely range", (each) => `${kwh(each.p10Kwh)} to ${kwh(each.p90Kwh)}`, "number"],
      ["Peak", (each) => kw(each.peakKw.p50), "number"],
      hasBaseline && ["Peak without the changes", (each) => kw(before(each)?.peakKw.p50), "number"],
      isRated && ["Risk", (each) => riskOf(each.probability), "number"],
      isRated && hasBaseline && ["Risk without them", (each) => riskOf(before(each)?.probability), "number"],
    ]),
  ];
}

/** @param {Subject} group */
export const scenarioCard = ({ id, zone }) =>
  card(
    "Scenario",
    muted(
      "What would the months be under these changes? A scenario alters no forecast. The heat pump has not been checked against measured ones.",
    ),
    form(
      "Work it out",
      fields(
        numberField("More cars", "cars", { min: 0, step: 1 }),
        numberField("Charger, kW", "chargerKw", { min: 0, placeholder: "7.2" }),
        numberField("More heat pumps", "heatPumps", { min: 0, step: 1 }),
        numberField("More panels, kW", "solarKw", { min: 0 }),
        numberField("Growth, %", "growthPct"),
        numberField("New fixed load, kW", "addKw"),
        numberField("Design temperature, °C", "designTemperatureC"),
        numberField("More connections", "count", { min: 1, step: 1 }),
        textField("Each like the meter", "meterId"),
        monthsField("months"),
      ),
      async ({ meterId, count: connections, ...values }) => {
        if (Boolean(meterId) !== Boolean(connections))
          throw new Error("Give both the number of connections, and the meter that they are like.");
        const patterns = meterId ? [{ meterId, count: Number(connections) }] : [];
        const changes = Object.fromEntries(Object.entries(values).map(([name, text]) => [name, numberOf(text)]));
        const scenario = await send("post", "/scenarios", {}, { group: id, patterns, ...changes });
        return [scenario.room && roomOf(scenario.room), monthsOf(scenario, zone, scenario.baseline)];
      },
    ),
  );

/** @param {Api<"HostingRoom">} room */
const roomOf = ({ cars, heatPumps, solarKw }) => [
  tiles(
    ["Room for cars", count(cars)],
    ["Room for heat pumps", count(heatPumps)],
    ["Room for panels", solarKw === null ? null : `${count(solarKw)} kW`],
  ),
  muted(
    "So many more of each would fit after the changes, each taken alone, before the risk of any overload passes 10%.",
  ),
];
