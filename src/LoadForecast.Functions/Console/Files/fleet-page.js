// The fleet: its counts and pending work, a group's total, and the list of meters.
import { get, getOf, post } from "./api.js";
import { forecastChart } from "./chart.js";
import {
  action,
  badge,
  card,
  empty,
  field,
  fill,
  h,
  meterLink,
  notice,
  paged,
  region,
  repeat,
  select,
  table,
  tiles,
  title,
} from "./dom.js";
import { amount, count, counted, dateTime, percent } from "./format.js";

export const horizons = (onchange) =>
  select(
    [
      [24, "1 day"],
      [72, "3 days"],
      [168, "7 days"],
    ],
    { onchange },
    72,
  );
export const quantities = (onchange, chosen) =>
  select(
    [
      ["import", "Import"],
      ["export", "Export"],
      ["net", "Net load"],
    ],
    { onchange },
    chosen,
  );

export const forecastNotes = (forecast) => [
  forecast.stale &&
    notice(
      "warn",
      `The last readings ended on ${dateTime(forecast.origin, forecast.timeZone)}, so this forecast starts there.`,
    ),
  forecast.notes.map((note) => notice("", note.message)),
];

export const liveTiles = (live) => [
  [
    "Live error",
    percent(live?.relativeError) ?? "–",
    live ? `${amount(live.maeKwh, "kWh")} a meter and hour` : "Scored as new readings arrive",
  ],
  ["Inside the band", percent(live?.coverage) ?? "–", "80% is right"],
];

export function fleetPage() {
  const group = select([], {
    onchange: () => {
      total.load();
      meters.restart();
    },
  });
  const hours = horizons(() => total.load({ quietly: true }));
  const quantity = quantities(() => total.load({ quietly: true }));
  const search = h("input", {
    type: "search",
    placeholder: "Start of an id",
    oninput: () => meters.restart({ quietly: true }),
  });

  const total = region(() => totalOf(group.value, hours.value, quantity.value));
  const meters = paged(
    (cursor) => get("meters", { group: group.value, prefix: search.value, cursor, limit: 25 }),
    (items) =>
      items.length === 0
        ? empty(
            search.value
              ? "No meter's id starts with that."
              : ["No meters yet. ", h("a", { href: "#/uploads" }, "Upload a file"), " to begin."],
          )
        : [group.selectedIndex > 0 && h("p.muted", `In the group ${group.value}.`), meterTable(items)],
  );

  async function refresh(quietly) {
    // A large network's groups take a while to list.
    if (!quietly) [total, meters].forEach((part) => fill(part, empty("Loading…")));
    const groups = (await get("groups", { limit: 1000 })).items.sort((a, b) => (b.id === "all") - (a.id === "all"));
    const chosen = groups.findIndex((each) => each.id === group.value);
    fill(
      group,
      groups.map((each) =>
        h("option", { value: each.id }, `${each.id === "all" ? "All meters" : each.id} (${count(each.meters)})`),
      ),
    );
    group.selectedIndex = Math.max(0, chosen);
    group.parentElement.hidden = groups.length < 2;
    [total, meters].forEach((part) => part.load({ quietly }));
  }

  const status = h("div.stack", empty("Loading…"));
  let [shown, progress] = [];
  repeat(status, async () => {
    try {
      const now = await get("status");
      const hasChanged = JSON.stringify(now) !== shown;
      if (hasChanged) fill(status, statusOf(now), weatherTrouble(now.weather));
      shown = JSON.stringify(now);
      const reached = `${now.meters} ${now.forecasts} ${now.pending === 0}`;
      if (reached !== progress) await refresh(progress !== undefined);
      progress = reached;
      return hasChanged;
    } catch (error) {
      shown = null;
      fill(status, notice("bad", `${error.message} Trying again…`));
      return false;
    }
  });

  const chooser = field("Group", group);
  chooser.hidden = true;
  return [
    title("Fleet"),
    status,
    card("Total load", [chooser, field("Show", quantity), field("Ahead", hours)], total),
    card("Meters", field("Search", search), meters),
  ];
}

function weatherTrouble(weather) {
  if (!weather?.failure) return null;
  const age =
    weather.ageHours === null
      ? "None has been fetched yet."
      : `The stored weather is ${counted(Math.round(weather.ageHours), "hour")} old.`;
  return notice("warn", `${weather.failure} ${age}`);
}

async function totalOf(group, hours, quantity) {
  const forecast =
    group &&
    (await getOf("groups", group, "forecast", { hours, quantity }).catch((error) =>
      error.status === 404 ? null : Promise.reject(error),
    ));
  if (!forecast) return empty("The total appears here once meters have readings.");
  const { total, late, missing, silent, inactive } = forecast.members;
  const absent = late + missing > 0 ? `, of which ${count(late)} late and ${count(missing)} missing are estimated` : "";
  const leftOut =
    silent + inactive > 0 ? ` The total leaves out ${count(silent)} silent and ${count(inactive)} inactive.` : "";
  return [
    forecastChart("The total's last week and its forecast", forecast.recent, forecast),
    h(
      "p.muted",
      `${counted(total, "meter")}${absent}.${leftOut} Times are in ${forecast.timeZone}. The band should hold eight hours in ten; past hours show the forecast that stood before they were read.`,
    ),
    forecastNotes(forecast),
  ];
}

const statusOf = (status) => [
  tiles(
    ["Meters", count(status.meters), `${count(status.forecasts)} with a forecast`],
    ["Flagged", count(status.flagged), "for their data's quality"],
    ...liveTiles(status.live),
    status.training && ["Pooled models", ...trainingOf(status.training)],
  ),
  status.pending > 0 &&
    notice(
      "",
      h(
        "p",
        `Working: ${counted(status.pending, "piece")} of work pending, and ${count(status.forecasts)} of ${counted(status.meters, "meter")} forecast.`,
      ),
      h("progress", {
        "aria-label": "Meters forecast",
        max: status.meters || 1,
        value: status.forecasts < status.meters ? status.forecasts : null,
      }),
    ),
  status.failed > 0 &&
    notice(
      "bad",
      status.failures.map((failure) =>
        h("p", `The ${failure.stage} of ${failure.subject || "the fleet"} failed. ${failure.reason ?? ""}`),
      ),
      action("button.quiet", "Retry failed work", () => post("retries")),
    ),
];

function trainingOf({ state, model, progress, serving }) {
  if (state === "training") return ["Training", `${model}, ${percent(progress)}`];
  if (state !== "idle") return [state === "queued" ? "Queued" : "Failed", "Forecasts do not wait"];
  return serving.length
    ? ["Serving", [...new Set(serving.map((each) => each.name))].join(", ")]
    : ["None yet", "Each meter has its own"];
}

const meterTable = (meters) =>
  table(
    "Meters",
    [
      ["Meter", (meter) => meterLink(meter.id)],
      ["Group", (meter) => meter.group, "wide-only"],
      ["Model", (meter) => meter.forecastModel, "wide-only"],
      ["Readings until", (meter) => dateTime(meter.lastEnd, meter.timeZone ?? "UTC"), "wide-only"],
      [
        "Data",
        (meter) =>
          meter.quality &&
          (meter.quality.flags.length
            ? meter.quality.flags.map((flag) => badge(flag.code, "warn", flag.message))
            : badge("sound", "good")),
      ],
      ["Live error", (meter) => percent(meter.live?.relativeError), "number"],
    ],
    meters,
  );
