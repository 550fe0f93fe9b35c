// The list of meters, which the API filters, searches and sorts.
import { get, may } from "./api.js";
import { badge, card, empty, groupLink, link, meterLink, muted, title } from "./dom.js";
import { age, dateTime, percent } from "./format.js";
import { choiceField, filters, textField } from "./forms.js";
import { region } from "./regions.js";
import { paged, table } from "./tables.js";

/** The first thousand groups, for a list box. The pages of the others link here. @returns {Promise<Choice[]>} */
export async function groupChoices() {
  const groups = may("ListGroups") ? (await get("/groups", { limit: 1000 })).items : [];
  return [["", "All meters"], ...groups.map((group) => group.id).filter((id) => id !== "all")];
}

export const fleetPage = () => [
  title("Fleet", may("ListGroups") && link("The total load of each group", ["network"])),
  card("Meters", region(groupChoices, meterList)),
];

/** @param {Choice[]} groups */
function meterList(groups) {
  const chosen = filters(
    [
      textField("Search", "contains", { type: "search", placeholder: "Any part of an id" }),
      groups.length > 1 && choiceField("Group", "group", groups),
      choiceField("Show", "condition", [
        ["", "Every meter"],
        ["silent", "Silent"],
        ["flagged", "Flagged"],
        ["unusual", "Unusual use"],
      ]),
      choiceField("Sort by", "sort", [
        ["", "Id"],
        ["silence", "Longest silence"],
        ["error", "Largest error"],
        ["use", "Most unusual use"],
      ]),
    ],
    () => list.reload(),
  );
  const list = paged(
    (cursor) => get("/meters", { ...chosen.values(), cursor, limit: 25 }),
    (meters) => (meters.length > 0 ? meterTable(meters) : empty("No meter fits.")),
  );
  return [chosen, list];
}

/** Everything that is known to be wrong with a meter; or else that it is sound. @param {Api<"Meter">} meter */
export function conditionOf(meter) {
  const now = Date.now();
  if (meter.activeTo && Date.parse(meter.activeTo) <= now) return badge("retired");
  if (meter.activeFrom && Date.parse(meter.activeFrom) > now) return badge("not yet in service");
  if (!meter.lastEnd) return badge("no readings", "warn");
  const concerns = [
    meter.silent && badge(`silent for ${age(meter.lastEnd)}`, "bad"),
    meter.unusualUse && badge("unusual use", "warn"),
    ...(meter.quality?.flags ?? []).map((flag) => badge(flag.code, "warn")),
    !meter.forecastOrigin && badge("no forecast yet"),
  ].filter(Boolean);
  return concerns.length > 0 ? concerns : badge("sound", "good");
}

/** @param {Api<"Meter">[]} meters */
const meterTable = (meters) => [
  table("Meters", meters, [
    ["Meter", (meter) => meterLink(meter.id)],
    ["Group", (meter) => meter.group && (may("ListGroups") ? groupLink(meter.group) : meter.group)],
    ["Readings until", (meter) => dateTime(meter.lastEnd, meter.timeZone ?? "UTC")],
    ["Condition", conditionOf, "prose"],
    ["Last day's use", (meter) => (meter.silent ? null : percent(meter.useRatio)), "number"],
    ["Error of import", (meter) => percent(meter.live?.relativeError), "number"],
  ]),
  muted(
    "The last day's use is a share of what had been forecast for it. ",
    "The error is that of the hourly forecasts of the last weeks, as a share of the meter's import.",
  ),
];
