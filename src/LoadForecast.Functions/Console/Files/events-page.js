// Demand response: the form that plans an event, and the events so far.
import { get, getAll, may } from "./api.js";
import { badge, card, empty, link, muted, title } from "./dom.js";
import { groupChoices } from "./fleet-page.js";
import { count, percent, period } from "./format.js";
import { checkField, choiceField, fields, filters, form, numberField, timeField } from "./forms.js";
import { planFor } from "./plan.js";
import { region } from "./regions.js";
import { paged, table } from "./tables.js";
import { dateOf, day, instantOf, spanOf } from "./time.js";

/** Events are shown on the clocks of the fleet's first meter. */
export const fleetZone = async () => (await get("/meters", { limit: 1 })).items[0]?.timeZone ?? "UTC";

/** @param {Api<"Event">} event */
export const stateOf = ({ state }) => badge(state, state === "active" ? "warn" : "");

/** @param {Api<"EventDelivery">} delivery */
export const deliveryOf = ({ state }) =>
  badge(
    state,
    /** @type {const} */ ({ delivered: "good", pending: "warn", refused: "bad", withdrawn: "", "not-sent": "" })[state],
  );

export const eventsPage = () => [
  title("Events"),
  region(
    () => Promise.all([fleetZone(), groupChoices(), may("ListPrograms") ? getAll("/programs") : []]),
    ([zone, groups, programs]) => [
      may("CreateDispatchPlan") &&
        planner(
          zone,
          groups,
          programs.map((program) => program.id ?? ""),
        ),
      card("Events so far", eventList({}, zone)),
    ],
  ),
];

/** The fields `start` and `end`, set to tomorrow evening. @param {string} zone */
export function eveningFields(zone) {
  const tomorrow = dateOf(Date.now() + day, zone);
  return [
    timeField("From", "start", zone, instantOf(`${tomorrow}T17:00`, zone)),
    timeField("Until", "end", zone, instantOf(`${tomorrow}T19:00`, zone)),
  ];
}

/** @param {string} zone @param {Choice[]} groups @param {string[]} programs */
const planner = (zone, groups, programs) =>
  card(
    "Plan an event",
    muted("Finds few meters that shed the target in every interval, going by their past events."),
    form(
      "Plan",
      fields(
        numberField("Target, kW", "targetKw", { required: true, min: 0.001 }),
        eveningFields(zone),
        choiceField(
          "Confidence",
          "confidence",
          [0.5, 0.8, 0.9, 0.95, 0.99].map((share) => [share, percent(share) ?? ""]),
          0.9,
        ),
        groups.length > 1 && choiceField("Candidates", "group", groups),
        programs.length > 0 && choiceField("Programme", "program", [["", "None"], ...programs]),
      ),
      (values) =>
        planFor(
          {
            ...spanOf(values, zone),
            targetKw: Number(values.targetKw),
            confidence: Number(values.confidence),
            group: values.group || undefined,
            program: values.program || undefined,
          },
          zone,
        ),
    ),
  );

/** The events of a meter, a group, a programme or the fleet. @param {{ meterId?: string, group?: string, program?: string }} of @param {string} zone */
export function eventList(of, zone) {
  const chosen = filters([checkField("Only those still to settle", "unsettled")], () => list.reload());
  const list = paged(
    (cursor) => get("/events", { ...of, unsettled: Boolean(chosen.values().unsettled), cursor, limit: 10 }),
    (events) => (events.length > 0 ? eventTable(events, zone) : empty("There are no such events.")),
  );
  return [chosen, list];
}

/** @param {Api<"Event">} event */
function calledBy({ targets, targetCount }) {
  const names = targets.slice(0, 3).map((target) => target.meterId ?? `group ${target.group}`);
  return names.join(", ") + (targetCount > 3 ? ` and ${count(targetCount - 3)} more` : "");
}

/** @param {Api<"Event">[]} events @param {string} zone */
const eventTable = (events, zone) =>
  table("Events", events, [
    ["When", (event) => link(period(event, zone), ["events", event.id])],
    ["State", stateOf],
    ["Strategy", (event) => event.strategies.join(", ")],
    events.some((event) => event.program) && ["Programme", (event) => event.program],
    events.some((event) => event.delivery) && ["Delivery", ({ delivery }) => delivery && deliveryOf(delivery)],
    ["Called", calledBy, "prose"],
  ]);
