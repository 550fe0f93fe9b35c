// A dispatch plan: whether it is enough, what else its day holds, and the button that calls it.
import { goTo } from "./address.js";
import { getAll, may, send, session } from "./api.js";
import { chart, line } from "./chart.js";
import { commaList, folded, h, link, meterLink, notes, notice, tiles } from "./dom.js";
import { count, counted, kw, percent, period } from "./format.js";
import { action } from "./forms.js";
import { longTable } from "./tables.js";
import { dateOf, daysFrom } from "./time.js";

/** Makes a plan, and shows it. @param {Api<"NewDispatchPlan">} wanted @param {string} zone @returns {Promise<Child>} */
export async function planFor(wanted, zone) {
  const plan = await send("post", "/dispatch-plans", {}, wanted);
  const date = dateOf(plan.start, zone);
  const { start, end } = daysFrom(date, date, zone);
  const group = session.caller?.limit === "programs" ? null : wanted.group;
  const sameDay = may("ListEvents") ? await getAll("/events", { from: start, to: end, group }) : [];
  const mayBorrow = !wanted.borrow && !plan.meetsTarget && plan.unestimated.length > 0;
  const isOver = Date.parse(plan.end) <= Date.now();
  return [
    isOver && notice("bad", "That time is over, so nothing can be called."),
    verdictOf(plan, zone),
    calledAlready(
      sameDay.filter((event) => event.state !== "cancelled"),
      zone,
    ),
    notes(plan.notes, "warn"),
    plan.meters.length > 0 && [figuresOf(plan), h("div.columns", chartOf(plan, zone), metersOf(plan))],
    plan.event && !isOver && may("CreateEvent") && creation(plan.event),
    unestimatedOf(plan.unestimated),
    mayBorrow &&
      action("Plan again, and let meters borrow their neighbours' response", () =>
        planFor({ ...wanted, borrow: true }, zone),
      ),
  ];
}

/** @param {Api<"DispatchPlan">} plan @param {string} zone */
function verdictOf(plan, zone) {
  const confidence = `${percent(plan.confidence)} confidence`;
  return notice(
    plan.meetsTarget ? "good" : "warn",
    plan.risk &&
      h("p", `The risk of overload goes from ${percent(plan.risk.before)} to ${percent(plan.risk.remaining)}.`),
    h("p", `The target is ${kw(plan.targetKw)}, on ${period(plan, zone)}.`),
    plan.meetsTarget
      ? h("p", `Calling ${counted(plan.meters.length, "meter")} meets the target at ${confidence}.`)
      : h("p", h("strong", `The best plan falls short by ${kw(plan.shortfallKw)}`), ` at ${confidence}.`),
  );
}

/** @param {Api<"Event">[]} events @param {string} zone */
const calledAlready = (events, zone) =>
  events.length > 0 &&
  notice(
    "warn",
    h(
      "p",
      `That day already has ${counted(events.length, "event")}: `,
      commaList(events.slice(0, 5).map((event) => link(period(event, zone), ["events", event.id]))),
    ),
  );

/** @param {Api<"DispatchPlan">} plan */
const figuresOf = (plan) =>
  tiles(
    ["Meters to call", count(plan.meters.length)],
    ["Firm reduction", kw(plan.firmKw), "in every interval"],
    ["Expected", kw(plan.expectedKw), `likely ${kw(plan.p10Kw)} to ${kw(plan.p90Kw)}`],
    ["Chance of the target", percent(plan.probability)],
  );

/** @param {Api<"DispatchPlan">} plan @param {string} zone */
const chartOf = ({ points, targetKw }, zone) =>
  chart({
    name: "The plan's reduction against the target",
    zone,
    unit: "kW",
    isStepped: true,
    lines: [
      line("Expected", points, (point) => point.expectedKw, "--accent"),
      line("Target", points, () => targetKw, "--target", [6, 4]),
    ],
    band: [line("p10", points, (point) => point.p10Kw), line("p90", points, (point) => point.p90Kw)],
  });

/** @param {Api<"DispatchPlan">} plan */
const metersOf = (plan) =>
  longTable(
    "Meters to call",
    plan.meters,
    [
      ["Meter", (meter) => meterLink(meter.meterId)],
      ["Strategy", (meter) => meter.strategy],
      ["Past events", (meter) => count(meter.pastEvents), "number"],
      ["Expected", (meter) => kw(meter.expectedKw), "number"],
    ],
    7,
  );

/** Calls an event, and goes to its page. @param {Api<"NewEvent">} event */
export const call = async (event) => goTo(["events", (await send("post", "/events", {}, event)).id]);

/** @param {Api<"NewEvent">} event */
const creation = (event) => action("Create the event", () => call(event), { isMain: true });

/** @param {Api<"Unestimated">[]} meters */
export const unestimatedOf = (meters) =>
  meters.length > 0 &&
  folded(
    `${counted(meters.length, "meter")} could not be estimated`,
    longTable("Meters not estimated", meters, [
      ["Meter", (meter) => meterLink(meter.meterId)],
      ["Why", (meter) => meter.reason, "prose"],
    ]),
  );
