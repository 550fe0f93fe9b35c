// What is expected of an event, what it delivered, and how much that depends on the baseline.
import { get, getCsv, orRefusal } from "./api.js";
import { chart, line } from "./chart.js";
import { badge, card, download, empty, folded, h, meterLink, muted, notice, tiles } from "./dom.js";
import { counted, dateTime, kwh, percent } from "./format.js";
import { action, choiceField, filters } from "./forms.js";
import { unestimatedOf } from "./plan.js";
import { region } from "./regions.js";
import { longTable, table } from "./tables.js";

/** @type {[string, string][]} */
export const baselines = [
  ["adaptive", "Adaptive"],
  ["10-of-10", "10 of 10 days"],
  ["high-5-of-10", "High 5 of 10"],
  ["high-4-of-5", "High 4 of 5"],
  ["forecaster", "Forecaster"],
  ["control-group", "Control group"],
];

/** @param {string} id @param {string} [baseline] By default the one that the event is paid by. */
const settle = (id, baseline) => orRefusal(422, get("/events/{id}/settlement", { id, baseline }));

/** @param {string} id @param {string} zone */
export function settlementCard(id, zone) {
  const changed = h("div.stack");

  /** A settlement follows corrections, so the file is saved only if the screen still shows the same. @param {Api<"Settlement">} shown */
  async function save(shown) {
    const { baseline } = shown;
    const file = await getCsv("/events/{id}/settlement", { id, baseline });
    const isSame = JSON.stringify(await settle(id, baseline)) === JSON.stringify(shown);
    changed.replaceChildren(
      isSame ? "" : notice("warn", "The settlement has changed, so nothing was saved. These are the new figures."),
    );
    if (isSame) download(`settlement-${id}-${baseline}.csv`, file);
    else await settlement.reload();
  }

  const chosen = filters([choiceField("Baseline", "baseline", [["", "As it is paid"], ...baselines])], () => {
    settlement.clear();
    settlement.reload();
  });
  const settlement = region(
    () => settle(id, chosen.values().baseline),
    (found) =>
      "refusal" in found
        ? empty(found.refusal)
        : [settlementOf(found, zone), action("Download CSV", () => save(found))],
  );
  return card("Settlement", chosen, changed, settlement);
}

/** @param {string} id @param {string} zone */
export const predictionCard = (id, zone) =>
  card(
    "Prediction",
    region(
      () => orRefusal(422, get("/events/{id}/prediction", { id })),
      (found) =>
        "refusal" in found ? empty(found.refusal) : [predictionOf(found, zone), unestimatedOf(found.unestimated)],
    ),
  );

/** @param {string} id */
export function baselinesCard(id) {
  /** A baseline that cannot serve, or that the key may not use, leaves the others to be shown. @param {[string, string]} baseline */
  const rowOf = ([key, name]) =>
    get("/events/{id}/settlement", { id, baseline: key }).then(
      ({ total, provisional }) => ({
        name,
        total,
        state: provisional ? badge("provisional", "warn") : badge("final", "good"),
      }),
      (error) => ({ name, total: null, state: error.message }),
    );

  const compared = region(
    () => Promise.all(baselines.map(rowOf)),
    (rows) =>
      table("Baselines", rows, [
        ["Rule", (row) => row.name],
        ["Baseline", ({ total }) => kwh(total?.baselineKwh), "number"],
        ["Actual", ({ total }) => kwh(total?.actualKwh), "number"],
        ["Reduction", ({ total }) => kwh(total?.reductionKwh), "number"],
        ["State", (row) => row.state, "prose"],
      ]),
  );
  return card("Baselines side by side", muted("The same readings, settled by each rule."), compared);
}

/** @param {Api<"SettledTotal"> | Api<"PredictedTotal">} total @param {string} name @param {number | null} load @param {string} rule */
const totalsOf = ({ baselineKwh, reductionKwh }, name, load, rule) =>
  tiles(
    ["Baseline", kwh(baselineKwh), `without the event, by ${rule}`],
    [name, kwh(load)],
    [
      "Reduction",
      kwh(reductionKwh),
      baselineKwh && reductionKwh !== null ? `${percent(reductionKwh / baselineKwh)} of the baseline` : null,
    ],
  );

/** @param {(Span & { baselineKwh: number | null })[]} points */
const baselineLine = (points) => line("Baseline", points, (point) => point.baselineKwh, "--target", [6, 4]);

/** @param {string} name @param {(Api<"SettledMeter"> | Api<"PredictedMeter">)[]} meters */
function meterTable(name, meters) {
  const noted = meters.flatMap((meter) => meter.notes.map((note) => ({ meterId: meter.meterId, ...note })));
  return h(
    "div.stack",
    longTable(
      name,
      meters,
      [
        ["Meter", (meter) => meterLink(meter.meterId)],
        ["Strategy", (meter) => meter.strategy],
        ["Baseline", (meter) => kwh(meter.baselineKwh), "number"],
        ["Reduction", (meter) => kwh(meter.reductionKwh), "number"],
      ],
      7,
    ),
    noted.length > 0 &&
      folded(
        counted(noted.length, "note"),
        longTable(`Notes on ${name.toLowerCase()}`, noted, [
          ["Meter", (note) => meterLink(note.meterId)],
          ["Note", (note) => note.message, "prose"],
        ]),
      ),
  );
}

/** @param {Api<"Settlement">} settlement @param {string} zone */
const settlementOf = ({ provisional, baseline, total, points, meters }, zone) => [
  provisional &&
    notice("warn", "Provisional: some readings are missing or estimated. It is settled again as they arrive."),
  totalsOf(total, "Actual", total.actualKwh, baseline),
  h(
    "div.columns",
    chart({
      name: "Baseline against actual load",
      zone,
      unit: "kWh an interval",
      isStepped: true,
      lines: [baselineLine(points), line("Actual", points, (point) => point.actualKwh, "--actual")],
    }),
    meterTable("Settled meters", meters),
  ),
];

/** @param {Api<"Prediction">} prediction @param {string} zone */
function predictionOf({ madeAt, madeBeforeStart, baseline, total, points, meters }, zone) {
  if (meters.length === 0) return empty("None of its meters can be predicted yet.");
  return [
    totalsOf(total, "Expected load", total.reducedKwh, baseline),
    h(
      "div.columns",
      chart({
        name: "Baseline against expected load",
        zone,
        unit: "kWh an interval",
        isStepped: true,
        lines: [baselineLine(points), line("Expected load", points, (point) => point.reducedKwh, "--accent")],
        band: [line("p10", points, (point) => point.p10Kwh), line("p90", points, (point) => point.p90Kwh)],
      }),
      meterTable("Predicted meters", meters),
    ),
    muted(
      madeBeforeStart
        ? `Made on ${dateTime(madeAt, zone)}. It follows new readings until the start.`
        : "Made afterwards, from the readings before the start.",
    ),
  ];
}
