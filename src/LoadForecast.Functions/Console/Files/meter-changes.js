// Changing a meter's attributes, and deleting its readings or the meter itself.
import { goTo } from "./address.js";
import { may, send } from "./api.js";
import { card, muted, notice } from "./dom.js";
import { period } from "./format.js";
import { action, choiceField, fields, form, numberField, textField, timeField, valuesOf, zoneField } from "./forms.js";
import { instantOf, spanOf } from "./time.js";

/** @param {Api<"Meter">} meter */
export const meterChanges = (meter) => [
  attributesCard(meter),
  may("DeleteReadings") && deletionCard(meter),
  may("DeleteMeter") && erasureCard(meter),
];

/** Only the fields that were edited are sent, so that nothing else is rounded, or stated anew. @param {Api<"Meter">} meter */
function attributesCard(meter) {
  const zone = meter.timeZone ?? "UTC";

  /** @param {string} name @param {string} text */
  function attributeOf(name, text) {
    if (text === "") return null;
    if (["activeFrom", "activeTo", "validFrom"].includes(name)) return instantOf(text, zone);
    return ["latitude", "longitude"].includes(name) ? Number(text) : text;
  }

  const editor = form(
    "Save the attributes",
    fields(
      textField("Group", "group", { value: meter.group }),
      timeField("In that group from", "validFrom", zone, null, {}),
      choiceField(
        "Role",
        "role",
        [
          ["customer", "Customer"],
          ["head", "Head meter"],
        ],
        meter.role,
      ),
      textField("Segment", "segment", { value: meter.segment }),
      zoneField("None, so UTC", meter.timeZone),
      textField("Country of holidays", "holidays", { value: meter.holidays, placeholder: "Such as GB" }),
      textField("Pinned model", "model", { value: meter.model, placeholder: "None" }),
      timeField("In service from", "activeFrom", zone, meter.activeFrom, {}),
      timeField("In service until", "activeTo", zone, meter.activeTo, {}),
      numberField("Latitude", "latitude", { value: meter.latitude, min: -90, max: 90 }),
      numberField("Longitude", "longitude", { value: meter.longitude, min: -180, max: 180 }),
    ),
    async (values) => {
      const isDatedMove = values.validFrom !== "";
      const edited = Object.entries(values).filter(
        ([name, text]) => text !== saved[name] || (isDatedMove && ["group", "validFrom"].includes(name)),
      );
      const attributes = Object.fromEntries(edited.map(([name, text]) => [name, attributeOf(name, text)]));
      await send("put", "/meters/{id}", { id: meter.id }, attributes);
      saved = values;
      return notice("good", "Saved. The forecast follows in a moment.");
    },
  );
  let saved = valuesOf(/** @type {HTMLFormElement} */ (editor.querySelector("form")));
  return card("Attributes", muted("A new zone does not move the readings that are stored."), editor);
}

/** @param {Api<"Meter">} meter */
function deletionCard({ id, timeZone }) {
  const zone = timeZone ?? "UTC";
  const deletion = form(
    "Delete the readings",
    fields(timeField("From", "start", zone), timeField("Until", "end", zone)),
    async (values) => {
      const span = spanOf(values, zone);
      if (!confirm(`Delete the readings of ${id} from ${period(span, zone)}?`)) return;
      await send("delete", "/meters/{id}/readings", { id, from: span.start, to: span.end });
      return notice("good", "Deleted. Only a file that is sent from now on brings them back.");
    },
  );
  return card("Delete readings", muted("To undo a whole file, take it back on the Uploads page."), deletion);
}

/** @param {Api<"Meter">} meter */
function erasureCard({ id }) {
  async function erase() {
    await send("delete", "/meters/{id}", { id });
    goTo(["meters"]);
  }

  return card(
    "Erase the meter",
    muted("Its readings, forecasts, attributes and enrolments are deleted for good, and it is taken out of events."),
    action("Erase the meter", erase, { asks: `Erase ${id} and all of its data?` }),
  );
}
