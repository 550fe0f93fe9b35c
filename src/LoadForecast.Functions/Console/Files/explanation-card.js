// Why a forecast is what it is: the parts that add up to its mean.
import { get, orRefusal } from "./api.js";
import { chart, line } from "./chart.js";
import { card, empty, muted, notes } from "./dom.js";
import { fixed, period } from "./format.js";
import { checkField, choiceField, filters } from "./forms.js";
import { quantityField } from "./load-card.js";
import { region } from "./regions.js";
import { longTable } from "./tables.js";

/** @type {Record<string, string>} */
const partNames = {
  usual: "Usual load",
  weather: "Weather",
  calendar: "Calendar",
  recentLevel: "Recent level",
  sun: "Sun",
  events: "Events",
  overrides: "Overrides",
};
const colours = ["--actual", "--target", "--good", "--violet", "--teal", "--bad", "--warn"];

/** @param {string} part */
const nameOf = (part) => partNames[part] ?? part.replace("input:", "Input ");

/** @param {Subject} subject @param {string} quantity */
export function explanationCard({ kind, id, zone }, quantity) {
  const chosen = filters(
    [
      quantityField(quantity),
      choiceField(
        "From the last reading",
        "hours",
        [
          [24, "1 day"],
          [72, "3 days"],
          [168, "7 days"],
        ],
        72,
      ),
      checkField("With called events", "withEvents"),
    ],
    () => explanation.reload(),
  );
  const explanation = region(
    () =>
      orRefusal(
        404,
        get(`/${kind}/{id}/explanation`, { id, ...chosen.values(), withEvents: Boolean(chosen.values().withEvents) }),
      ),
    (found) => ("refusal" in found ? empty(found.refusal) : explanationOf(found, zone)),
  );
  return card("What the forecast is made of", chosen, explanation);
}

/** @param {Api<"Explanation">} explanation @param {string} zone */
function explanationOf({ points, notes: remarks }, zone) {
  const parts = Object.keys(points[0]?.partsKwh ?? {}).filter((part) => points.some((point) => point.partsKwh[part]));
  return [
    chart({
      name: "The forecast's mean and its parts",
      zone,
      unit: "kWh an hour",
      lines: [
        line("Mean", points, (point) => point.meanKwh, "--accent"),
        ...parts.map((part, at) =>
          line(nameOf(part), points, (point) => point.partsKwh[part], colours[at % colours.length], [5, 3]),
        ),
      ],
    }),
    muted("The parts add up to the mean. Those that are zero throughout are left out."),
    notes(remarks),
    longTable(
      "The parts of each hour, in kWh",
      points,
      [
        ["Hour", (point) => period(point, zone)],
        ["Mean, kWh", (point) => fixed(point.meanKwh, 3), "number"],
        ...parts.map(
          /** @returns {Column<Api<"ExplainedPoint">>} */
          (part) => [nameOf(part), (point) => fixed(point.partsKwh[part], 3), "number"],
        ),
      ],
      6,
    ),
  ];
}
