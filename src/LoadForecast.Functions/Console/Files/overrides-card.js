// An operator's changes to a meter's or a group's forecast.
import { getAll, may, send } from "./api.js";
import { badge, card, empty, muted, notice } from "./dom.js";
import { dateTime, kw, period } from "./format.js";
import { action, choiceField, fields, form, numberField, textField, timeField } from "./forms.js";
import { liveRegion } from "./regions.js";
import { longTable } from "./tables.js";
import { spanOf } from "./time.js";

/** @param {Subject} subject */
export function overridesCard(subject) {
  const target = subject.kind === "meters" ? "meterId" : "group";
  const list = liveRegion(
    async () => (await getAll("/overrides")).filter((override) => override[target] === subject.id),
    (overrides) => (overrides.length > 0 ? tableOf(overrides, subject.zone) : empty("Its forecast has no overrides.")),
  );
  return [card("Overrides", list), may("CreateOverride") && card("Override the forecast", formOf(subject, target))];
}

/** @param {Api<"ForecastOverride">} override */
function changeOf({ kw: set, addKw, factor }) {
  if (set !== null) return `Set to ${kw(set)}`;
  return addKw !== null ? `Add ${kw(addKw)}` : `Multiply by ${factor}`;
}

/** @param {Api<"ForecastOverride">[]} overrides @param {string} zone */
function tableOf(overrides, zone) {
  /** @param {Api<"ForecastOverride">} override */
  const withdrawal = ({ id, reason }) =>
    action("Withdraw", async () => void (await send("delete", "/overrides/{id}", { id })), { about: reason });

  return longTable("Overrides", overrides, [
    [
      "When",
      (override) => [period(override, zone), " ", Date.parse(override.end) <= Date.now() && badge("over")],
      "prose",
    ],
    ["Change", changeOf],
    ["Reason", (override) => override.reason, "prose"],
    ["Made", (override) => `${dateTime(override.createdAt, zone)}, by the key ${override.keyId}`, "prose"],
    may("DeleteOverride") && ["Action", withdrawal],
  ]);
}

/** @param {Subject} subject @param {"meterId" | "group"} target */
const formOf = ({ id, zone }, target) => [
  muted("An override changes the forecast of import, and flows up to every total and risk above it."),
  form(
    "Override",
    fields(
      timeField("From", "start", zone),
      timeField("Until", "end", zone),
      choiceField("Change", "change", [
        ["addKw", "Add kW"],
        ["kw", "Set to kW"],
        ["factor", "Multiply by"],
      ]),
      numberField("Amount", "amount", { required: true }),
      textField("Reason", "reason", { required: true }),
    ),
    async (values) => {
      const override = {
        [target]: id,
        ...spanOf(values, zone),
        [values.change]: Number(values.amount),
        reason: values.reason,
      };
      await send("post", "/overrides", {}, override);
      return notice("good", "The forecast follows in a moment.");
    },
  ),
];
