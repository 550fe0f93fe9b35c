// One meter: its load and forecast, the model behind them, its events, and what can be changed.
import { get, may, orNull } from "./api.js";
import { card, empty, groupLink, link, notes, notice, tabs, tiles, title } from "./dom.js";
import { errorsCard } from "./errors-card.js";
import { eventList } from "./events-page.js";
import { explanationCard } from "./explanation-card.js";
import { conditionOf } from "./fleet-page.js";
import { count, dateTime, kwh, money, percent, period } from "./format.js";
import { loadCard } from "./load-card.js";
import { meterChanges } from "./meter-changes.js";
import { modelCards } from "./model-cards.js";
import { monthsCard } from "./months-card.js";
import { overridesCard } from "./overrides-card.js";
import { liveRegion, region } from "./regions.js";
import { table } from "./tables.js";

/** @param {string} id */
export const meterPage = (id) => [
  title(id),
  region(() => Promise.all([get("/meters/{id}", { id }), orNull(get("/meters/{id}/model", { id }))]), partsOf),
];

/** @param {[Api<"Meter">, Api<"Model"> | null]} found */
function partsOf([meter, model]) {
  const { id } = meter;

  /** @type {Subject} */
  const subject = { kind: "meters", id, zone: meter.timeZone ?? "UTC", origin: meter.lastEnd };
  const quantity = model?.solar ? "net" : "import";
  return [
    liveRegion(() => get("/meters/{id}", { id }), summaryOf),
    tabs(
      ["load", "Load", () => loadCard(subject, quantity)],
      ["errors", "Errors", () => errorsCard(subject, quantity)],
      ["why", "Why", () => [explanationCard(subject, quantity), modelCards(id)]],
      may("ListOverrides") && ["overrides", "Overrides", () => overridesCard(subject)],
      ["months", "Months ahead", () => monthsCard(subject)],
      [
        "events",
        "Events",
        () => [card("Events", eventList({ meterId: id }, subject.zone)), may("ListPayments") && paymentsCard(subject)],
      ],
      may("PutMeter") && ["change", "Change", () => meterChanges(meter)],
    ),
  ];
}

/** @param {Api<"Meter">} meter */
function summaryOf(meter) {
  const zone = meter.timeZone ?? "UTC";
  const role = meter.role === "head" ? "Its head meter" : meter.segment && `Segment ${meter.segment}`;
  const drift = meter.driftedAt && `Drifted on ${dateTime(meter.driftedAt, zone)}`;
  return [
    tiles(
      ["Condition", conditionOf(meter)],
      ["Group", meter.group && (may("ListGroups") ? groupLink(meter.group) : meter.group), role],
      ["Readings", count(meter.readings), meter.lastEnd && `until ${dateTime(meter.lastEnd, zone)}`],
      ["Model", meter.forecastModel, drift ?? (meter.model && `Pinned to ${meter.model}`)],
    ),
    meter.unusualUse &&
      meter.useRatio !== null &&
      notice("warn", `In its last day it used ${percent(meter.useRatio)} of what had been forecast.`),
    meter.moves?.map(({ at, fromGroup, toGroup }) =>
      notice(
        "",
        `${Date.parse(at) > Date.now() ? "It will move" : "It moved"} from ${fromGroup ?? "no group"} to ${toGroup ?? "no group"} on ${dateTime(at, zone)}.`,
      ),
    ),
    notes(meter.quality?.flags ?? [], "warn"),
  ];
}

/** @param {Subject} meter */
function paymentsCard({ id, zone }) {
  /** @param {Api<"MeterPayment">} payment */
  function periodOf({ program, statementId, from, to }) {
    const text = period({ start: from, end: to }, zone);
    return may("GetStatement") ? link(text, ["programs", program, statementId]) : text;
  }

  const payments = region(
    () => get("/meters/{id}/payments", { id }),
    ({ items }) =>
      items.length === 0
        ? empty("It is on no statement.")
        : table("Payments", items, [
            ["Period", periodOf],
            ["Programme", (payment) => payment.program],
            ["Reduction", ({ line }) => kwh(line.reductionKwh), "number"],
            ["Amount", (payment) => money(payment.line.amount, payment), "number"],
            ["True-up", (payment) => money(payment.line.adjustment, payment), "number"],
          ]),
  );
  return card("Payments", payments);
}
