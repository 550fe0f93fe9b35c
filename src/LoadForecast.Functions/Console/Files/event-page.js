// One event: what is expected of it and, once it has begun, what it delivered.
import { get, getCsv, remove } from "./api.js";
import { chart } from "./chart.js";
import { action, card, empty, field, h, loaded, longTable, meterLink, notice, select, tiles, title } from "./dom.js";
import { fleetZone, stateOf } from "./events-page.js";
import { amount, counted, dateTime, percent, period } from "./format.js";
import { unestimatedOf } from "./planner.js";

const baselines = [
  ["adaptive", "Adaptive"],
  ["10-of-10", "10 of 10 days"],
  ["high-5-of-10", "High 5 of 10"],
  ["high-4-of-5", "High 4 of 5"],
  ["forecaster", "Forecaster"],
  ["control-group", "Control group"],
];
const kwh = (value) => amount(value, "kWh");
const unlessRefused = (work) =>
  work.catch((error) => (error.status === 422 ? empty(error.message) : Promise.reject(error)));

export const eventPage = (id) => [
  title("Event"),
  loaded(async () => {
    const path = `events/${encodeURIComponent(id)}`;
    const [event, zone] = await Promise.all([get(path), fleetZone()]);
    return [
      h(
        "div.heading",
        h("p", h("strong", period(event, zone)), ` · ${zone} · ${event.strategies.join(", ")} `, stateOf(event)),
        action("button.quiet", "Delete the event", async () => {
          if (!confirm("Delete this event? Its hours will count as ordinary load.")) return;
          await remove(path);
          location.hash = "#/events";
        }),
      ),
      event.state !== "upcoming" && settlementCard(path, zone),
      card(
        "Prediction",
        null,
        loaded(() => unlessRefused(get(`${path}/prediction`).then((prediction) => predictionOf(prediction, zone)))),
      ),
    ];
  }),
];

function settlementCard(path, zone) {
  const baseline = select(baselines, { onchange: () => settlement.load() });
  const settlement = loaded(() =>
    unlessRefused(
      get(`${path}/settlement`, { baseline: baseline.value }).then((settled) => [
        settlementOf(settled, zone),
        action("button.quiet", "Download CSV", async () => {
          const href = URL.createObjectURL(await getCsv(`${path}/settlement`, { baseline: settled.baseline }));
          h("a", { href, download: `settlement-${settled.eventId}.csv` }).click();
          setTimeout(() => URL.revokeObjectURL(href), 60_000);
        }),
      ]),
    ),
  );
  return card("Settlement", field("Baseline", baseline), settlement);
}

const totalsOf = ({ baselineKwh, reductionKwh }, name, load) =>
  tiles(
    ["Baseline", kwh(baselineKwh) ?? "–", "without the event"],
    [name, kwh(load) ?? "–"],
    [
      "Reduction",
      kwh(reductionKwh) ?? "–",
      baselineKwh > 0 && reductionKwh != null && `${percent(reductionKwh / baselineKwh)} of the baseline`,
    ],
  );

const baselineLine = (points) => ({
  label: "Baseline",
  points,
  of: (point) => point.baselineKwh,
  colour: "--target",
  dash: [6, 4],
});

function meterTable(name, meters) {
  const noted = meters.flatMap((meter) => meter.notes.map((note) => ({ meterId: meter.meterId, ...note })));
  return h(
    "div.stack",
    longTable(
      name,
      [
        ["Meter", (meter) => meterLink(meter.meterId)],
        ["Strategy", (meter) => meter.strategy, "wide-only"],
        ["Baseline", (meter) => kwh(meter.baselineKwh), "number"],
        ["Reduction", (meter) => kwh(meter.reductionKwh), "number"],
      ],
      meters,
      7,
    ),
    noted.length > 0 &&
      h(
        "details",
        h("summary", counted(noted.length, "note")),
        longTable(
          `Notes on ${name.toLowerCase()}`,
          [
            ["Meter", (note) => meterLink(note.meterId)],
            ["Note", (note) => note.message, "prose"],
          ],
          noted,
        ),
      ),
  );
}

const settlementOf = ({ provisional, total, points, meters }, zone) => [
  provisional && notice("warn", "Provisional: some readings are missing. It is settled again as they arrive."),
  totalsOf(total, "Actual", total.actualKwh),
  h(
    "div.columns",
    chart({
      name: "Baseline against actual load",
      zone,
      unit: "kWh an interval",
      steps: true,
      lines: [baselineLine(points), { label: "Actual", points, of: (point) => point.actualKwh, colour: "--actual" }],
    }),
    meterTable("Settled meters", meters),
  ),
];

const predictionOf = ({ madeAt, madeBeforeStart, total, points, meters, unestimated }, zone) => [
  meters.length === 0
    ? empty("None of its meters can be predicted yet.")
    : [
        totalsOf(total, "Expected load", total.reducedKwh),
        h(
          "div.columns",
          chart({
            name: "Baseline against expected load",
            zone,
            unit: "kWh an interval",
            steps: true,
            lines: [
              baselineLine(points),
              { label: "Expected load", points, of: (point) => point.reducedKwh, colour: "--accent" },
            ],
            band: { labels: ["p10", "p90"], points, low: (point) => point.p10Kwh, high: (point) => point.p90Kwh },
          }),
          meterTable("Predicted meters", meters),
        ),
        h(
          "p.muted",
          madeBeforeStart
            ? `Made on ${dateTime(madeAt, zone)}. It follows new readings until the start.`
            : "Made afterwards, from the readings before the start.",
        ),
      ],
  unestimatedOf(unestimated),
];
