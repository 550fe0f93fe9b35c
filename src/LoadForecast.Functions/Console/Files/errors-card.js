// How the forecasts on record turned out, by days ahead and by day.
import { get, orRefusal } from "./api.js";
import { card, empty, h, muted } from "./dom.js";
import { count, fixed, kwh, percent, weekday } from "./format.js";
import { filters } from "./forms.js";
import { quantityField } from "./load-card.js";
import { liveRegion } from "./regions.js";
import { longTable, table } from "./tables.js";

/** @param {Api<"Live"> | null} live @param {string} what @returns {[string, Child, string][]} */
export const liveTiles = (live, what) => [
  [
    `Error of ${what}`,
    percent(live?.relativeError),
    live ? `${kwh(live.maeKwh)} a meter and hour, in the last weeks` : "Scored as new readings arrive",
  ],
  ["Hours inside the band", percent(live?.coverage), "80% is right"],
];

/** @param {Subject} subject @param {string} quantity */
export function errorsCard({ kind, id }, quantity) {
  const chosen = filters([quantityField(quantity)], () => errors.reload());
  const errors = liveRegion(
    () => orRefusal(404, get(`/${kind}/{id}/errors`, { id, ...chosen.values() })),
    (found) => ("refusal" in found ? empty(found.refusal) : errorsOf(found)),
  );
  return card("Errors", chosen, errors);
}

/** @param {Api<"Errors">} errors */
function errorsOf({ byLead, byDay }) {
  if (byLead.length + byDay.length === 0) return empty("No forecast on record has been read yet.");
  const wasOverridden = [...byLead, ...byDay].some(({ errors }) => errors.maeWithoutOverridesKwh !== null);

  /** @type {(Column<{ errors: Api<"ErrorFigures"> }> | false)[]} */
  const figures = [
    ["Hours", ({ errors }) => count(errors.hours), "number"],
    ["Mean error, kWh", ({ errors }) => fixed(errors.maeKwh, 3), "number"],
    wasOverridden && ["Without overrides", ({ errors }) => fixed(errors.maeWithoutOverridesKwh, 3), "number"],
    ["Bias, kWh", ({ errors }) => fixed(errors.biasKwh, 3), "number"],
    ["Inside the band", ({ errors }) => percent(errors.coverage), "number"],
  ];
  return [
    muted("The mean absolute error of an hour's median. A positive bias means that the forecast was too high."),
    h("h3", "By lead time"),
    table("Errors by lead time", byLead, [["Days ahead", (lead) => lead.daysAhead], ...figures]),
    h("h3", "By day"),
    longTable("Errors by day", byDay.toReversed(), [["Day", ({ date }) => weekday(date, "UTC")], ...figures], 7),
  ];
}
