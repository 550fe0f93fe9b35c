// The network: the groups most at risk, the tree, and one group's days with a plan for each.
import { getAll, getOf, post } from "./api.js";
import { forecastChart } from "./chart.js";
import { badge, card, empty, h, loaded, longTable, notice, region, table, title } from "./dom.js";
import { amount, count, percent, timeOfDay } from "./format.js";
import { planOf } from "./planner.js";

// A plan accepts this much risk, so a day with less needs none.
const acceptedRisk = 0.1;

const kw = (value) => amount(value, "kW");
const isRated = (group) => (group.capacityKw ?? group.exportCapacityKw) != null;
const groupLink = (id) => h("a", { href: `#/network/${encodeURIComponent(id)}` }, id);
const dayOf = ({ date }) =>
  new Date(date).toLocaleDateString("en-GB", { timeZone: "UTC", weekday: "short", day: "numeric", month: "short" });

function riskOf(probability) {
  if (probability == null) return null;
  if (probability >= 0.5) return badge(percent(probability), "bad");
  return badge(percent(probability), probability > acceptedRisk ? "warn" : "good");
}

export function networkPage(id) {
  let asked;
  const plan = region(async () =>
    planCard(asked, await post("dispatch-plans", { group: asked.groupId, underCapacityOn: asked.date })),
  );
  const planButton = (day) =>
    day.probability - (day.exportProbability ?? 0) > acceptedRisk &&
    h(
      "button.quiet",
      {
        type: "button",
        "aria-label": `Plan ${day.groupId} on ${dayOf(day)}`,
        async onclick() {
          asked = day;
          await plan.load();
          plan.scrollIntoView({ block: "nearest" });
        },
      },
      "Plan",
    );

  return id
    ? [title(id, h("a", { href: "#/network" }, "Back to the network")), loaded(() => groupOf(id, planButton, plan))]
    : [title("Network"), loaded(() => overviewOf(planButton, plan))];
}

const dayColumns = (planButton) => [
  ["Day", dayOf],
  ["Risk", (day) => [riskOf(day.probability), day.exportProbability > acceptedRisk && " reverse flow"]],
  ["Peak", (day) => kw(day.peakKw), "number.wide-only"],
  ["Likely at", (day) => timeOfDay(day.peakStart, day.timeZone), "number.wide-only"],
  ["Capacity", (day) => kw(day.capacityKw), "number.wide-only"],
  ["Action", (day) => planButton(day) || "", "number"],
];

async function overviewOf(planButton, plan) {
  const [groups, risks, unknown] = await Promise.all([
    getAll("groups"),
    getAll("risks", { minProbability: 0.005, from: "now" }),
    getAll("risks/unknown", { from: "now" }),
  ]);
  const unknownIds = new Set(unknown.map((group) => group.groupId));
  const likeliest = new Map(risks.toReversed().map((day) => [day.groupId, day]));
  const atRisk = risks.filter((day) => day === likeliest.get(day.groupId) && day.probability > acceptedRisk);
  const rated = groups.some(isRated);
  const none = rated
    ? empty(`No group with a forecast is more than ${percent(acceptedRisk)} likely to overload on any coming day.`)
    : empty("No group has a capacity yet: ", h("a", { href: "#/uploads" }, "upload a network file"), ".");
  return [
    card(
      "Most at risk",
      null,
      atRisk.length === 0
        ? none
        : longTable(
            "Groups at risk",
            [["Group", (day) => groupLink(day.groupId)], ...dayColumns(planButton)],
            atRisk,
            8,
          ),
    ),
    plan,
    card(
      "Groups",
      null,
      groups.length === 0 ? empty("Groups appear here once they have meters.") : treeOf(groups, likeliest, unknownIds),
    ),
  ];
}

function treeOf(groups, likeliest, unknownIds) {
  const children = Map.groupBy(groups, (group) => group.parent);
  const below = (parent, depth) =>
    (children.get(parent) ?? []).flatMap((group) => [{ ...group, depth }, ...below(group.id, depth + 1)]);
  const indented = (group) => [Array.from({ length: group.depth }, () => h("span.indent")), groupLink(group.id)];
  const highestRisk = (id) =>
    unknownIds.has(id) ? badge("unknown", "warn") : riskOf(likeliest.get(id)?.probability ?? 0);
  return longTable(
    "The tree of groups",
    [
      ["Group", indented],
      ["Meters", (group) => count(group.meters), "number"],
      ["Capacity", (group) => kw(group.capacityKw), "number.wide-only"],
      ["Highest risk", (group) => (isRated(group) ? highestRisk(group.id) : null), "number"],
    ],
    below(null, 0),
    40,
  );
}

async function groupOf(id, planButton, plan) {
  const [risk, forecast] = await Promise.all([
    getOf("groups", id, "risk", { from: "now" }),
    getOf("groups", id, "forecast", { hours: 168, quantity: "net" }),
  ]);
  const days = risk.days.map((day) => ({ ...risk, ...day }));
  return [
    card(
      "Load",
      null,
      forecastChart("The group's load against its capacity", forecast.recent.slice(-48), forecast, risk),
      forecast.notes.map((note) => notice("", note.message)),
      forecast.remainder && h("p.muted", coverageOf(forecast)),
      h(
        "p.muted",
        `Times are in ${risk.timeZone}. A day's risk is that some hour's mean net load passes the capacity in either direction, with no event called.`,
      ),
    ),
    card(
      "Coming days",
      null,
      days.length === 0
        ? empty("The forecast ends before today, so the risk is unknown.")
        : table("Coming days", dayColumns(planButton), days),
    ),
    plan,
  ];
}

function coverageOf({ recent, remainder }) {
  const sum = (hours) => hours.reduce((kwh, hour) => kwh + hour.kwh, 0);
  const unexplained = amount(sum(remainder.slice(0, recent.length)) / recent.length, "kW");
  return `A head meter measures this group. In the last week, unmetered load and losses averaged ${unexplained}.`;
}

const planCard = (day, plan) =>
  card(
    `Plan for ${day.groupId} on ${dayOf(day)}`,
    null,
    notice(
      plan.risk.remaining > acceptedRisk ? "warn" : "good",
      `The risk of overload goes from ${percent(plan.risk.before)} to ${percent(plan.risk.remaining)}. ` +
        `The target is ${kw(plan.targetKw)} from ${timeOfDay(plan.start, day.timeZone)} to ${timeOfDay(plan.end, day.timeZone)}.`,
    ),
    planOf(plan, day.timeZone),
  );
