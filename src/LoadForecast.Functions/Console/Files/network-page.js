// The network: the groups most at risk, each group's week, and the ranking for the season.
import { get, getAll, may, orNull } from "./api.js";
import { badge, card, empty, groupLink, h, link, muted, notice, tabs, title } from "./dom.js";
import { count, dateTime, kw, percent } from "./format.js";
import { choiceField, filters, textField } from "./forms.js";
import { fleetZone } from "./events-page.js";
import { seasonName } from "./months-card.js";
import { liveRegion } from "./regions.js";
import { acceptedRisk, groupsAtRisk, plannableDays, riskOf } from "./risks.js";
import { longTable, paged, table } from "./tables.js";

const groupsOnPage = 15;

export const networkPage = () => [
  title("Network"),
  tabs(["week", "This week", weekCards], ["season", "The season", seasonCard]),
];

const noCapacities = () =>
  empty("No group has a capacity yet. ", may("CreateUpload") && link("Upload a network file", ["uploads"]));

function weekCards() {
  const { columns, place } = plannableDays();
  const atRisk = liveRegion(groupsAtRisk, (days) =>
    days.length === 0
      ? empty(
          `No group with a capacity and a forecast is over ${percent(acceptedRisk)} likely to overload on a coming day.`,
        )
      : longTable("Groups at risk", days, [["Group", (day) => groupLink(day.groupId)], ...columns], 8),
  );
  const unknown = liveRegion(
    () => getAll("/risks/unknown", { from: "now" }),
    (groups) => groups.length > 0 && unknownCard(groups),
  );
  return [card("Most at risk", atRisk), place, unknown, treeCard()];
}

/** @param {Api<"UnknownRisk">[]} groups */
const unknownCard = (groups) =>
  card(
    "Unknown risks",
    muted("These groups have a capacity, but no forecast of any coming day."),
    longTable(
      "Groups whose risk is unknown",
      groups,
      [
        ["Group", (group) => groupLink(group.groupId)],
        ["Readings until", (group) => dateTime(group.origin, "UTC") ?? "It has none"],
      ],
      5,
    ),
  );

/** Each group follows its parent. @param {Api<"Group">[]} groups */
function inTreeOrder(groups) {
  const listed = new Set(groups.map((group) => group.id));
  const children = Map.groupBy(groups, ({ parent }) => (parent && listed.has(parent) ? parent : null));

  /** @param {string | null} parent @param {number} depth @returns {(Api<"Group"> & { depth: number })[]} */
  const below = (parent, depth) =>
    (children.get(parent) ?? []).flatMap((group) => [{ ...group, depth }, ...below(group.id, depth + 1)]);
  return below(null, 0);
}

/** The whole tree is listed once, and the weeks only of the groups on the page. */
function treeCard() {
  /** @type {ReturnType<typeof inTreeOrder>} */
  let tree = [];

  /** @param {string | undefined} cursor */
  async function pageOf(cursor) {
    if (tree.length === 0) tree = inTreeOrder(await getAll("/groups"));
    const part = chosen.values().contains.toLowerCase();
    const found = tree.filter((group) => group.id.toLowerCase().includes(part));
    const end = Number(cursor ?? 0) + groupsOnPage;
    const items = found.slice(end - groupsOnPage, end).map(async (group) => {
      const isRated = (group.capacityKw ?? group.exportCapacityKw) !== null;
      const week = isRated ? await orNull(get("/groups/{id}/risk", { id: group.id, from: "now" })) : null;
      return { ...group, isRated, week };
    });
    return { items: await Promise.all(items), next: found.length > end ? String(end) : null };
  }

  const chosen = filters([textField("Search", "contains", { type: "search", placeholder: "Any part of an id" })], () =>
    list.reload(),
  );
  const list = paged(pageOf, (groups) =>
    groups.length === 0
      ? empty("No group fits. Groups appear once they have meters.")
      : table("The tree of groups", groups, [
          ["Group", (group) => [Array.from({ length: group.depth }, () => h("span.indent")), groupLink(group.id)]],
          [
            "Meters",
            (group) => link(count(group.meters), ["meters"], { group: group.id === "all" ? "" : group.id }),
            "number",
          ],
          ["Capacity", (group) => kw(group.capacityKw), "number"],
          ["Risk on the coming days", (group) => (group.isRated ? weekOf(group.week) : "No capacity is set"), "prose"],
        ]),
  );
  return card("Groups", chosen, list);
}

/** @param {Api<"GroupRisk"> | null} week */
function weekOf(week) {
  if (!week?.days.length) return badge("unknown", "warn");
  const days = week.days.map(({ date, probability }) =>
    h(
      "li",
      h("small", new Date(date).toLocaleDateString("en-GB", { timeZone: "UTC", weekday: "short" })),
      riskOf(probability) ?? "–",
    ),
  );
  return [h("ul.week", days), week.stale && badge("old readings", "warn")];
}

/** The first request starts the work, so it is made only for one who asks. */
function seasonCard() {
  const chosen = filters(
    [
      choiceField("Season", "season", [
        ["", "The coming one"],
        ["winter", "Winter"],
        ["summer", "Summer"],
      ]),
    ],
    () => list.reload(),
  );
  const list = paged(
    async (cursor) => {
      const [zone, page] = await Promise.all([
        fleetZone(),
        get("/risks/season", { ...chosen.values(), cursor, limit: 25 }),
      ]);
      return { ...page, items: page.items.map((group) => ({ ...group, zone })) };
    },
    (groups) => (groups.length > 0 ? rankingOf(groups) : noCapacities()),
  );
  return card("Risk in the season", chosen, list);
}

/** @param {(Api<"SeasonRisk"> & { zone: string })[]} groups */
const rankingOf = (groups) => [
  groups.some((group) => group.pending) &&
    notice("", "Some groups are still being worked out, so the order may change."),
  table("Groups by their risk in the season", groups, [
    ["Group", ({ groupId }) => link(groupId, ["network", groupId], { tab: "months" })],
    ["Season", ({ season, zone }) => season && seasonName(season, zone)],
    [
      "Risk of overload",
      ({ season, pending }) => riskOf(season?.probability) ?? badge(pending ? "pending" : "unknown", "warn"),
      "number",
    ],
    ["Peak of one year in ten", ({ season }) => kw(season?.oneInTenPeakKw), "number"],
    ["Headroom", ({ season }) => kw(season?.headroomKw), "number"],
    ["Limits", ({ notes }) => notes.map(({ code }) => [badge(code.replaceAll("-", " "), "warn"), " "]), "prose"],
  ]),
  muted(
    "Headroom is the capacity that is still spare in nine years of ten. A group's page explains its limits, and has its months and scenarios.",
  ),
];
