// One programme: its events, enrolments, statements, season report and rules.
import { goTo } from "./address.js";
import { get, getAll, may, send, upload } from "./api.js";
import { badge, card, empty, h, link, meterLink, muted, notes, notice, tabs, tiles, title } from "./dom.js";
import { eveningFields, eventList } from "./events-page.js";
import { count, counted, dateTime, kw, kwh, money, period } from "./format.js";
import { action, field, fields, form, timeField } from "./forms.js";
import { call } from "./plan.js";
import { numberRules, rulesForm } from "./programs-page.js";
import { liveRegion, region } from "./regions.js";
import { paged, table } from "./tables.js";
import { dateOf, daysFrom, instantOf, spanOf } from "./time.js";

/** @typedef {Api<"ResponseProgram"> & { id: string, zone: string }} Program */

/** @param {string} id */
export const programPage = (id) => [
  title(id, link("Back to the programmes", ["programs"])),
  region(
    () => get("/programs/{id}", { id }),
    (rules) => partsOf({ ...rules, id, zone: rules.timeZone ?? "UTC" }),
  ),
];

/** @param {Program} program */
const partsOf = (program) =>
  tabs(
    [
      "events",
      "Events",
      () => [may("CreateEvent") && callCard(program), card("Events", eventList({ program: program.id }, program.zone))],
    ],
    [
      "enrolments",
      "Enrolments",
      () => [enrolmentsCard(program), may("CreateUpload") && may("ListMappings") && enrolCard(program)],
    ],
    ["statements", "Statements", () => [statementsCard(program), may("IssueStatement") && issueCard(program)]],
    ["report", "Season report", () => reportCard(program)],
    ["rules", "Rules", () => rulesCard(program)],
  );

/** The events that have ended, and that start in no statement's period. @param {Api<"ResponseProgram">} rules */
export async function unpaidEventsOf({ id }) {
  const [statements, events] = await Promise.all([
    getAll("/programs/{id}/statements", { id }),
    getAll("/events", { program: id }),
  ]);

  /** @param {number} start */
  const isPaid = (start) => statements.some(({ from, to }) => start >= Date.parse(from) && start < Date.parse(to));
  return events.filter((event) => event.state === "ended" && !isPaid(Date.parse(event.start)));
}

/** @param {Program} program */
const callCard = ({ id, zone }) =>
  card(
    "Call everyone",
    muted(
      "Calls every enrolled meter that is within its limits. To call only enough for a target, ",
      link("plan an event", ["events"]),
      ".",
    ),
    form("Call the event", fields(eveningFields(zone)), (values) => call({ ...spanOf(values, zone), program: id })),
  );

/** @param {Program} program */
function enrolmentsCard({ id, zone }) {
  /** @param {Api<"EnrolledSpan">} span */
  const spanText = ({ start, end }) =>
    h("p", `From ${dateTime(start, zone) ?? "the start"}`, end && ` until ${dateTime(end, zone)}`);
  const enrolments = paged(
    (cursor) => get("/programs/{id}/enrolments", { id, cursor, limit: 25 }),
    (items) =>
      items.length === 0
        ? empty("No meter is enrolled.")
        : table("Enrolments", items, [
            ["Meter", (enrolment) => meterLink(enrolment.meterId)],
            ["Enrolled", (enrolment) => enrolment.spans.map(spanText), "prose"],
          ]),
  );
  return card("Enrolments", enrolments);
}

/** Enrolments are sent as a file, so the form writes one. @param {Program} program */
function enrolCard({ id, zone }) {
  /** @param {Values} values */
  async function enrol({ meters, start, end }) {
    const times = [start, end].map((local) => local && instantOf(local, zone));
    const ids = meters
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
    const rows = ids.map((meter) => [id, meter, ...times].map((cell) => `"${cell.replaceAll('"', '""')}"`).join());
    const file = new File([["program,meter_id,start,end", ...rows, ""].join("\n")], "enrolments.csv");
    const { reason, warnings } = await upload(file, { kind: "enrolments" });
    if (reason) throw new Error(reason.message);
    return [notice("good", `Stored for ${counted(ids.length, "meter")}.`), notes(warnings, "warn")];
  }

  return card(
    "Enrol meters, or end their enrolment",
    muted(
      "Give only an end to end the present enrolment. A meter is paid only for events at whose start it was enrolled.",
    ),
    form(
      "Store the enrolments",
      [
        field("Meters' ids, one to a line", h("textarea", { name: "meters", rows: 4, required: true })),
        fields(timeField("From", "start", zone, null, {}), timeField("Until", "end", zone, null, {})),
      ],
      enrol,
    ),
  );
}

/** @param {Program} program */
function statementsCard(program) {
  const { id, zone } = program;
  const statements = paged(
    (cursor) => get("/programs/{id}/statements", { id, cursor, limit: 25 }),
    (items) =>
      items.length === 0
        ? empty("No statement has been issued.")
        : table("Statements", items, [
            [
              "Period",
              (statement) =>
                link(period({ start: statement.from, end: statement.to }, zone), ["programs", id, statement.id]),
              "prose",
            ],
            ["Issued", (statement) => dateTime(statement.issuedAt, zone)],
            [
              "Readings",
              (statement) => (statement.provisional ? badge("provisional", "warn") : badge("complete", "good")),
            ],
            ["Total", (statement) => money(statement.total, program), "number"],
          ]),
  );
  const unpaid = liveRegion(
    () => unpaidEventsOf(program),
    (events) =>
      events.length > 0 &&
      notice(
        "warn",
        `Ended, and on no statement: ${counted(events.length, "event")}, the first on ${dateTime(events.at(-1)?.start, zone)}.`,
      ),
  );
  return card("Statements", unpaid, statements);
}

/** The period is first offered as the one from the last statement, or the first unpaid event, to the start of today. @param {Program} program */
function issueCard(program) {
  const { id, zone } = program;

  /** @param {string | number} time */
  const startOfDay = (time) => daysFrom(dateOf(time, zone), dateOf(time, zone), zone).start;

  /** @param {Values} values */
  async function issue(values) {
    const span = spanOf(values, zone);
    if (!confirm(`Issue the statement of ${period(span, zone)}? It can never be changed.`)) return;
    const statement = await send("post", "/programs/{id}/statements", { id }, { from: span.start, to: span.end });
    goTo(["programs", id, statement.id]);
  }

  const offer = region(
    () => Promise.all([get("/programs/{id}/statements", { id, limit: 1 }), unpaidEventsOf(program)]),
    ([{ items }, unpaid]) => {
      const from = items[0]?.to ?? startOfDay(unpaid.at(-1)?.start ?? Date.now());
      return form(
        "Issue the statement",
        fields(timeField("From", "start", zone, from), timeField("Until", "end", zone, startOfDay(Date.now()))),
        issue,
      );
    },
  );
  return card(
    "Issue a statement",
    muted("It pays for the events that start in the period, and trues up earlier statements."),
    offer,
  );
}

/** @param {Program} program */
function reportCard(program) {
  const report = region(
    () => get("/programs/{id}/report", { id: program.id }),
    (season) => [
      tiles(
        ["Events", count(season.events), `${counted(season.calls, "call")}, ${counted(season.optOuts, "opt-out")}`],
        [
          "Reduction",
          kwh(season.reductionKwh),
          season.lowKwh !== null && `95% interval ${kwh(season.lowKwh)} to ${kwh(season.highKwh)}`,
        ],
        ["Rebound", kwh(season.reboundKwh), "in the two hours after"],
        [
          "Cost",
          money(season.cost, program),
          season.costPerKw !== null && `${money(season.costPerKw, program)} for each of ${kw(season.meanKw)}`,
        ],
        ["Cost without an event", money(season.placeboCost, program), `for ${kwh(season.placeboKwh)} of noise`],
      ),
      muted(
        "The last figure is what the same rules would have paid for the same hours on the nearest days without an event.",
      ),
    ],
  );
  return card("Season report", report);
}

/** @param {Program} program */
function rulesCard(program) {
  const { id, zone } = program;
  async function remove() {
    await send("delete", "/programs/{id}", { id });
    goTo(["programs"]);
  }

  if (may("PutProgram")) {
    return card(
      "Rules",
      rulesForm(program),
      action("Delete the programme", remove, { asks: `Delete ${id} and its enrolments?` }),
    );
  }

  const stated = [
    ["Strategy", program.strategy],
    ["Baseline", `${program.baseline}, of ${program.quantity}`],
    ["Floor at zero", program.floor],
    ["Currency", program.currency],
    ["Time zone", zone],
    ...numberRules.map(([label, name]) => [label, program[name]]),
    ["Season from", dateTime(program.seasonStart, zone)],
    ["Season until", dateTime(program.seasonEnd, zone)],
  ];
  return card(
    "Rules",
    table("Rules", stated, [
      ["Rule", ([label]) => label],
      ["Value", ([, value]) => value],
    ]),
  );
}
