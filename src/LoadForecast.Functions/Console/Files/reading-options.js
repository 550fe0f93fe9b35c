// The options that settle how a file is read, and the service's messages about them in the form's own words.
import { choiceField, fields, numberField, textField, zoneField } from "./forms.js";
import { may, session } from "./api.js";

/** @type {[string, string]} */
const asStated = ["", "As the file says"];

/** Each option's name, its label in the form, and what the service's messages call it. */
const options = /** @type {const} */ ([
  ["timeZone", "Time zone", /--time-zone( \(timeZone\))?/g],
  ["meterId", "Meter id", /--meter-id( \(meterId\))?|\bmeterId\b/g],
  ["unit", "Unit", /--unit( \(unit\))?/g],
  ["stamps", "Stamps", /--stamps/g],
  ["dateOrder", "Date order", /--date-order( dmy or mdy \(dateOrder\))?/g],
  ["clock", "Clock", /--clock/g],
  ["interval", "Minutes in an interval", /--interval( \(interval\))?/g],
  ["column", "Column of values", /--column/g],
]);

/** @param {string} message */
export const inFormWords = (message) =>
  options.reduce((text, [, label, called]) => text.replace(called, `“${label}”`), message.replace(" (clock)", ""));

/** A file that lacks the columns of its kind may be of another. @param {string} message */
export const mayBeOtherKind = (message) => /--column|expected .*\bcolumn/.test(message);

/** The names of the options that a message asks for. @param {string} message @returns {string[]} */
export const optionsNamedIn = (message) => [
  ...options.filter(([, , called]) => message.match(called)).map(([name]) => name),
  ...(mayBeOtherKind(message) ? ["kind"] : []),
];

/** Those that the key may send. @returns {Choice[]} */
function kinds() {
  const mayDescribe = session.caller?.scopes.includes("upload");
  const isWholeFleet = session.caller?.limit === "none";

  /** @type {[string, string, boolean | undefined][]} */
  const all = [
    ["readings", "Readings", true],
    ["weather", "Weather", true],
    ["meters", "Meters' attributes", mayDescribe],
    ["events", "Events", mayDescribe],
    ["inputs", "Inputs, such as prices", mayDescribe],
    ["network", "The network", mayDescribe && isWholeFleet],
    ["enrolments", "Enrolments in programmes", mayDescribe && isWholeFleet],
  ];
  return all.filter(([, , isAllowed]) => isAllowed).map(([kind, name]) => [kind, name]);
}

/** The options that a batch of files is likely to share. @param {string[]} mappings @param {Values} [chosen] */
export const sharedFields = (mappings, chosen = {}) => [
  choiceField("The file holds", "kind", kinds(), chosen.kind),
  zoneField("As the file or its meter says", chosen.timeZone),
  may("ListMappings")
    ? choiceField("Mapping", "mapping", [["", "Guess the layout"], ...mappings], chosen.mapping)
    : textField("Mapping", "mapping", { value: chosen.mapping, placeholder: "Guess the layout" }),
];

/** Every option of one file. All but the shared ones start empty, so that no file inherits another's meter. @type {(...all: Parameters<typeof sharedFields>) => Child} */
export const fileFields = (mappings, chosen) =>
  fields(
    sharedFields(mappings, chosen),
    textField("Meter id", "meterId", { placeholder: "If the file has none" }),
    choiceField("Unit", "unit", [asStated, "kWh", "Wh", "MWh", "kW", "W", "MW"]),
    choiceField("Stamps", "stamps", [asStated, ["start", "start of the interval"], ["end", "end of the interval"]]),
    choiceField("Date order", "dateOrder", [asStated, ["dmy", "Day first (dmy)"], ["mdy", "Month first (mdy)"]]),
    choiceField("Clock", "clock", [
      ["", "Not stated"],
      ["wall", "wall clock"],
      ["standard", "standard time all year"],
    ]),
    numberField("Minutes in an interval", "interval", { min: 1, max: 60, step: 1 }),
    textField("Column of values", "column"),
  );
