// Demand response: the form that plans an event, and the events so far.
import { get } from "./api.js";
import { badge, card, empty, h, loaded, paged, table, title } from "./dom.js";
import { count, period } from "./format.js";
import { planner } from "./planner.js";

/** Events are shown on the clocks of the fleet's first meter. */
export const fleetZone = async () => (await get("meters", { limit: 1 })).items[0]?.timeZone ?? "UTC";

export const stateOf = (event) => badge(event.state, { upcoming: "good", active: "warn" }[event.state]);

export const eventsPage = () => [
  title("Demand response"),
  loaded(async () => {
    const [zone, groups] = await Promise.all([fleetZone(), get("groups", { limit: 1000 })]);
    const events = paged(
      (cursor) => get("events", { cursor, limit: 10 }),
      (items) =>
        items.length === 0
          ? empty(
              "No events yet. Plans learn from past ones: ",
              h("a", { href: "#/uploads" }, "upload an events file"),
              " to begin.",
            )
          : eventTable(items, zone),
      ["Newer", "Older"],
    );
    events.load();
    return [
      planner(
        zone,
        groups.items.map((group) => group.id).filter((id) => id !== "all"),
      ),
      card("Events", null, events),
    ];
  }),
];

function calledBy({ targets, targetCount }) {
  const names = targets
    .slice(0, 3)
    .map((target) => target.meterId ?? `group ${target.group}`)
    .join(", ");
  return targetCount > 3 ? `${names} and ${count(targetCount - 3)} more` : names;
}

const eventTable = (events, zone) =>
  table(
    "Events",
    [
      ["When", (event) => h("a", { href: `#/events/${encodeURIComponent(event.id)}` }, period(event, zone))],
      ["State", stateOf],
      ["Strategy", (event) => event.strategies.join(", "), "wide-only"],
      ["Called", calledBy, "wide-only"],
    ],
    events,
  );
