// What needs attention today. Every count leads to its list.
import { get, getAll, may, send } from "./api.js";
import { card, empty, h, link, muted, notice, tiles, title } from "./dom.js";
import { count, counted, percent } from "./format.js";
import { action } from "./forms.js";
import { liveTiles } from "./errors-card.js";
import { unpaidEventsOf } from "./program-page.js";
import { liveRegion } from "./regions.js";
import { acceptedRisk, groupsAtRisk } from "./risks.js";
import { refusedSince } from "./uploads-page.js";

export const todayPage = () => [
  title("Today"),
  card("Needs attention", liveRegion(concerns, concernTiles)),
  may("GetStatus") &&
    card(
      "The service",
      liveRegion(() => get("/status"), statusOf),
    ),
];

/** Each is false where the key may not see it. */
async function concerns() {
  const [atRisk, unknown, meters, refused, unsettled, unpaid] = await Promise.all([
    may("ListRisks") && groupsAtRisk(),
    may("ListUnknownRisks") && getAll("/risks/unknown", { from: "now" }),
    may("GetMeterConditions") && get("/meter-conditions"),
    may("ListUploads") && getAll("/uploads", { state: "rejected", from: refusedSince() }),
    may("ListEvents") && getAll("/events", { unsettled: true }),
    may("IssueStatement") &&
      may("ListPrograms") &&
      getAll("/programs").then((all) => Promise.all(all.map(unpaidEventsOf))),
  ]);
  return { atRisk, unknown, meters, refused, unsettled, unpaid: unpaid && unpaid.flat() };
}

/** @param {Awaited<ReturnType<typeof concerns>>} found */
function concernTiles({ atRisk, unknown, meters, refused, unsettled, unpaid }) {
  /**
   * @param {string} name
   * @param {number} total
   * @param {string} meaning
   * @param {string} section
   * @param {Values} [query]
   * @returns {[string, Child, string, "warn" | ""]}
   */
  function tile(name, total, meaning, section, query) {
    const number = link(count(total), [section], query);
    number.ariaLabel = `${name}: ${count(total)}`;
    return [name, number, meaning, total > 0 ? "warn" : ""];
  }

  const overload = `groups over ${percent(acceptedRisk)} likely to overload on a coming day`;
  return [
    tiles(
      atRisk && tile("Coming overloads", atRisk.length, overload, "network"),
      unknown && tile("Unknown risks", unknown.length, "groups with a capacity but no forecast", "network"),
      meters &&
        tile("Silent meters", meters.silent, "whose readings have stopped", "meters", {
          condition: "silent",
          sort: "silence",
        }),
      meters &&
        tile("Flagged meters", meters.flagged, "for the quality of their data", "meters", { condition: "flagged" }),
      meters &&
        tile("Unusual use", meters.unusual, "meters far above or below their forecast", "meters", {
          condition: "unusual",
          sort: "use",
        }),
      refused &&
        tile("Refused files", refused.length, "in the last seven days", "uploads", { state: "rejected", recent: "on" }),
      unsettled &&
        tile("Events to settle", unsettled.length, "that have ended, and are not yet final", "events", {
          unsettled: "on",
        }),
      unpaid && tile("Events to pay", unpaid.length, "that have ended, and are on no statement", "programs"),
    ),
    meters &&
      meters.meters === 0 &&
      empty("No meters yet. ", may("CreateUpload") && link("Upload a file", ["uploads"])),
  ];
}

/** @param {Api<"Status">} status */
const statusOf = (status) => [
  tiles(
    [
      "Meters",
      may("ListMeters") ? link(count(status.meters), ["meters"]) : count(status.meters),
      `${count(status.forecasts)} with a forecast`,
    ],
    ...liveTiles(status.live, "meters' import"),
    status.training && ["Pooled models", ...trainingOf(status.training)],
  ),
  status.pending > 0 &&
    notice("", h("p", `Working: ${counted(status.pending, "piece")} of work pending.`), progressOf(status)),
  status.failed > 0 &&
    notice(
      "bad",
      status.failures.map(({ stage, subject, reason }) =>
        h("p", `The ${stage} of ${subject || "the fleet"} failed. ${reason ?? ""}`),
      ),
      may("RetryFailed") && action("Retry failed work", async () => void (await send("post", "/retries", {}))),
    ),
  status.weather?.failure && notice("warn", status.weather.failure, muted(weatherAge(status.weather))),
];

/** @param {Api<"Status">} status */
const progressOf = ({ meters, forecasts }) =>
  h("progress", { "aria-label": "Meters forecast", max: meters || 1, value: forecasts < meters ? forecasts : null });

/** @param {Api<"WeatherStatus">} weather */
const weatherAge = ({ ageHours }) =>
  ageHours === null
    ? "None has been fetched yet."
    : `The stored weather is ${counted(Math.round(ageHours), "hour")} old.`;

/** @param {Api<"TrainingStatus">} training @returns {[string, string]} */
function trainingOf({ state, model, progress, serving }) {
  if (state === "training") return ["Training", `${model}, ${percent(progress)}`];
  if (state !== "idle") return [state === "queued" ? "Queued" : "Failed", "Forecasts do not wait"];
  if (serving.length === 0) return ["None yet", "Each meter has its own"];
  return ["Serving", [...new Set(serving.map((each) => each.name))].join(", ")];
}
