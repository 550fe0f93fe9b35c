// An event's call list and opt-outs, and amending, ending, cancelling or deleting it.
import { goTo } from "./address.js";
import { get, getCsv, may, send, session } from "./api.js";
import { card, download, empty, meterLink, muted, notice } from "./dom.js";
import { dateTime } from "./format.js";
import { action, fields, form, textField, timeField } from "./forms.js";
import { paged, table } from "./tables.js";
import { spanOf } from "./time.js";

/** @param {Api<"Event">} event @param {string} zone */
export function callsCard({ id, state }, zone) {
  // A household's key may take its own meters out until the event ends. Any other needs the scope operate.
  const isHousehold = session.caller?.limit === "meters";
  const mayOptOut = state !== "cancelled" && (may("AmendEvent") || (isHousehold && state !== "ended"));

  /** @param {Api<"EventCall">} call */
  function optOutOf({ meterId, optedOutAt }) {
    const optOut = async () => void (await send("post", "/events/{id}/opt-outs", { id }, { meterIds: [meterId] }));
    if (optedOutAt) return dateTime(optedOutAt, zone);
    return mayOptOut ? action("Opt out", optOut, { about: meterId, asks: `Take ${meterId} out of this event?` }) : null;
  }

  const calls = paged(
    (cursor) => get("/events/{id}/calls", { id, cursor, limit: 25 }),
    (items) =>
      items.length === 0
        ? empty("It calls no meter.")
        : table("Calls", items, [
            ["Meter", (call) => meterLink(call.meterId)],
            ["Strategy", (call) => call.strategy],
            ["Opted out", optOutOf, "prose"],
          ]),
  );
  const save = async () => download(`calls-${id}.csv`, await getCsv("/events/{id}/calls", { id }));
  return card("Calls", calls, action("Download the call list", save));
}

/** @param {Api<"Event">} event @param {string} zone */
export function changeCards(event, zone) {
  const { id, state } = event;

  /** @param {Api<"EventAmendment">} amendment @param {string} outcome */
  async function amend(amendment, outcome) {
    await send("patch", "/events/{id}", { id }, amendment);
    return notice("good", outcome);
  }

  async function remove() {
    await send("delete", "/events/{id}", { id });
    goTo(["events"]);
  }

  const amendment = form(
    "Amend the event",
    fields(
      timeField("From", "start", zone, event.start),
      timeField("Until", "end", zone, event.end),
      textField("Strategy", "strategy", { placeholder: "As it is" }),
    ),
    (values) => amend({ ...spanOf(values, zone), strategy: values.strategy || undefined }, "Amended."),
  );
  const nextMinute = () => new Date(60_000 * Math.ceil(Date.now() / 60_000)).toISOString();
  return [
    state !== "cancelled" &&
      card("Amend", muted("It keeps its id and its opt-outs, and the change is notified."), amendment),
    card(
      "Withdraw",
      muted("A cancelled event stays on the list. The hours of a cancelled or deleted event count as ordinary load."),
      fields(
        state === "active" &&
          action("End it now", () => amend({ end: nextMinute() }, "It ends within a minute."), {
            asks: "End this event now?",
          }),
        state !== "cancelled" &&
          action("Cancel the event", () => amend({ cancelled: true }, "Cancelled."), { asks: "Cancel this event?" }),
        action("Delete the event", remove, { asks: "Delete this event?" }),
      ),
    ),
  ];
}
