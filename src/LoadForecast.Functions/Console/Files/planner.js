// Turns a target into a dispatch plan, and the plan into an event.
import { post } from "./api.js";
import { chart } from "./chart.js";
import { action, card, field, h, longTable, meterLink, notice, region, select, tiles } from "./dom.js";
import { amount, count, counted, instantOf, localOf, percent } from "./format.js";

export function planner(zone, groups) {
  const tomorrow = localOf(Date.now() + 86400e3, zone).slice(0, 10);
  const targetKw = h("input", { type: "number", required: true, min: 0.001, step: "any" });
  const [start, end] = ["17:00", "19:00"].map((time) =>
    h("input", { type: "datetime-local", required: true, value: `${tomorrow}T${time}` }),
  );
  const confidence = select(
    [0.5, 0.8, 0.9, 0.95, 0.99].map((share) => [share, percent(share)]),
    {},
    0.9,
  );
  const group = select([["", "All meters"], ...groups]);

  const instant = ({ value }) =>
    instantOf(value, zone) ?? fail(`The clocks in ${zone} skip ${value.replace("T", " ")}.`);
  const result = region(async () =>
    planOf(
      await post("dispatch-plans", {
        start: instant(start),
        end: instant(end),
        targetKw: targetKw.valueAsNumber,
        confidence: Number(confidence.value),
        group: group.value || undefined,
      }),
      zone,
    ),
  );

  // A plan is taken away as soon as it no longer answers the form.
  const form = h(
    "form.stack",
    {
      onsubmit: (event) => {
        event.preventDefault();
        result.load();
      },
      oninput: () => result.clear(),
    },
    h(
      "div.fields",
      field("Target, kW", targetKw),
      field("From", start),
      field("Until", end),
      field("Confidence", confidence),
      field("Candidates", group),
      h("button", "Plan"),
    ),
    h(
      "p.muted",
      `Finds few meters that shed the target in every interval, going by their past events. Times are in ${zone}.`,
    ),
  );
  return card("Plan an event", null, form, result);
}

function fail(message) {
  throw new Error(message);
}

export const unestimatedOf = (meters) =>
  meters.length > 0 &&
  h(
    "details",
    h("summary", `${counted(meters.length, "meter")} could not be estimated`),
    longTable(
      "Meters not estimated",
      [
        ["Meter", (meter) => meterLink(meter.meterId)],
        ["Why", (meter) => meter.reason, "prose"],
      ],
      meters,
    ),
  );

const verdictOf = (plan) =>
  plan.meetsTarget
    ? notice(
        "good",
        `Calling ${counted(plan.meters.length, "meter")} meets the target at ${percent(plan.confidence)} confidence.`,
      )
    : notice(
        "warn",
        `The target is out of reach at ${percent(plan.confidence)} confidence. The best plan falls short by ${amount(plan.shortfallKw, "kW")}.`,
      );

export const planOf = (plan, zone) => [
  !plan.risk && verdictOf(plan),
  plan.meters.length > 0 && [
    tiles(
      ["Meters to call", count(plan.meters.length)],
      ["Firm reduction", amount(plan.firmKw, "kW"), "in every interval"],
      ["Expected", amount(plan.expectedKw, "kW"), `likely ${amount(plan.p10Kw, "kW")} to ${amount(plan.p90Kw, "kW")}`],
      ["Chance of the target", percent(plan.probability)],
    ),
    h(
      "div.columns",
      chart({
        name: "The plan's reduction against the target",
        zone,
        unit: "kW",
        steps: true,
        lines: [
          { label: "Expected", points: plan.points, of: (point) => point.expectedKw, colour: "--accent" },
          { label: "Target", points: plan.points, of: () => plan.targetKw, colour: "--target", dash: [6, 4] },
        ],
        band: {
          labels: ["p10", "p90"],
          points: plan.points,
          low: (point) => point.p10Kw,
          high: (point) => point.p90Kw,
        },
      }),
      longTable(
        "Meters to call",
        [
          ["Meter", (meter) => meterLink(meter.meterId)],
          ["Strategy", (meter) => meter.strategy],
          ["Past events", (meter) => count(meter.pastEvents), "number.wide-only"],
          ["Expected", (meter) => amount(meter.expectedKw, "kW"), "number"],
        ],
        plan.meters,
        7,
      ),
    ),
    action(
      "button",
      "Create the event",
      async () => (location.hash = `#/events/${encodeURIComponent((await post("events", plan.event)).id)}`),
    ),
  ],
  unestimatedOf(plan.unestimated),
];
