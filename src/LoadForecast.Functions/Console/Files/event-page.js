// One event: how it stands, whom it calls, what is expected of it, and what it delivered.
import { get, may } from "./api.js";
import { link, notice, tabs, tiles, title } from "./dom.js";
import { callsCard, changeCards } from "./event-changes.js";
import { baselinesCard, predictionCard, settlementCard } from "./event-outcomes.js";
import { deliveryOf, fleetZone, stateOf } from "./events-page.js";
import { count, dateTime, period } from "./format.js";
import { liveRegion, region } from "./regions.js";

/** @param {string} id */
export const eventPage = (id) => [
  title("Event", link("Back to the events", ["events"])),
  region(() => Promise.all([get("/events/{id}", { id }), fleetZone()]), partsOf),
];

/** @param {[Api<"Event">, string]} found */
function partsOf([event, zone]) {
  const { id, state } = event;
  const hasBegun = state === "active" || state === "ended";
  return [
    liveRegion(
      () => get("/events/{id}", { id }),
      (now) => summaryOf(now, zone),
    ),
    tabs(
      state !== "cancelled" && [
        "result",
        "Result",
        () => [hasBegun && settlementCard(id, zone), predictionCard(id, zone)],
      ],
      hasBegun && ["baselines", "Baselines", () => baselinesCard(id)],
      ["calls", "Calls", () => callsCard(event, zone)],
      may("AmendEvent") && ["change", "Change", () => changeCards(event, zone)],
    ),
  ];
}

/** @param {Api<"Event">} event @param {string} zone */
function summaryOf(event, zone) {
  const { program, delivery } = event;
  return [
    notice("", [period(event, zone), " · ", event.strategies.join(", ")].join("")),
    tiles(
      ["State", stateOf(event)],
      ["Programme", program && (may("GetProgram") ? link(program, ["programs", program]) : program)],
      ["Changes", count(event.revision), "since it was called"],
      ["Opt-outs", count(event.optOuts.length)],
      delivery && ["Delivery to the VTN", deliveryOf(delivery), delivery.reason ?? dateTime(delivery.answeredAt, zone)],
    ),
  ];
}
