// The list of programmes, and the form for a programme's rules.
import { goTo } from "./address.js";
import { get, may, orNull, send } from "./api.js";
import { card, empty, folded, link, notice, title } from "./dom.js";
import { baselines } from "./event-outcomes.js";
import { count, rate } from "./format.js";
import { choiceField, fields, form, numberField, numberOf, textField, timeField, zoneField } from "./forms.js";
import { unpaidEventsOf } from "./program-page.js";
import { paged, table } from "./tables.js";
import { instantOf } from "./time.js";

export const programsPage = () => [
  title("Programmes"),
  card("All programmes", paged(pageOf, listOf)),
  may("PutProgram") && card("New programme", folded("Its name and rules", rulesForm({}))),
];

/** @param {string | undefined} cursor */
async function pageOf(cursor) {
  const page = await get("/programs", { cursor, limit: 25 });
  const items = page.items.map(async (rules) => ({ ...rules, unpaid: (await unpaidEventsOf(rules)).length }));
  return { ...page, items: await Promise.all(items) };
}

/** @param {(Api<"ResponseProgram"> & { unpaid: number })[]} programs */
const listOf = (programs) =>
  programs.length === 0
    ? empty("There are no programmes yet.")
    : table("Programmes", programs, [
        ["Programme", ({ id }) => link(id, ["programs", id ?? ""])],
        ["Strategy", (rules) => rules.strategy],
        ["Baseline", (rules) => rules.baseline],
        ["For each kWh", rate, "number"],
        [
          "Events to pay",
          ({ id, unpaid }) => link(count(unpaid), ["programs", id ?? ""], { tab: "statements" }),
          "number",
        ],
      ]);

/** @type {[label: string, name: keyof Api<"ResponseProgram">][]} */
export const numberRules = [
  ["Rate for each kWh", "ratePerKwh"],
  ["Amount for each event", "amountPerEvent"],
  ["Amount for the season", "amountPerSeason"],
  ["Decimal places", "decimals"],
  ["Least share of events", "minParticipation"],
  ["Events from the hour", "fromHour"],
  ["Events until the hour", "toHour"],
  ["Longest event, hours", "maxEventHours"],
  ["Most calls in a week", "maxEventsPerWeek"],
  ["Most calls in a season", "maxEventsPerSeason"],
];

/** @param {Api<"ResponseProgram">} rules Without an id for a new programme. */
export function rulesForm(rules) {
  // The season is entered in UTC, because the same form may change the programme's zone.
  const body = fields(
    !rules.id && textField("Name", "id", { required: true }),
    textField("Strategy", "strategy", { value: rules.strategy, placeholder: "default" }),
    choiceField("Baseline", "baseline", baselines, rules.baseline),
    choiceField(
      "Quantity",
      "quantity",
      [
        ["import", "Import"],
        ["net", "Net load"],
      ],
      rules.quantity,
    ),
    choiceField(
      "Floor at zero",
      "floor",
      [
        ["period", "In each statement"],
        ["event", "In each event"],
        ["none", "None"],
      ],
      rules.floor,
    ),
    textField("Currency", "currency", { value: rules.currency }),
    zoneField("UTC", rules.timeZone),
    numberRules.map(([label, name]) => numberField(label, name, { value: rules[name], min: 0 })),
    timeField("Season from", "seasonStart", "UTC", rules.seasonStart, {}),
    timeField("Season until", "seasonEnd", "UTC", rules.seasonEnd, {}),
  );
  return form(
    rules.id ? "Save the rules" : "Create the programme",
    body,
    async ({ id = rules.id ?? "", ...values }) => {
      if (!rules.id && (await orNull(get("/programs/{id}", { id }))))
        throw new Error(`There is a programme called ${id} already.`);
      await send(
        "put",
        "/programs/{id}",
        { id },
        Object.fromEntries(Object.entries(values).map(([name, text]) => [name, ruleOf(name, text)])),
      );
      if (!rules.id) return goTo(["programs", id], { tab: "enrolments" });
      return notice("good", "Saved. Statements that have been issued keep their own rules.");
    },
  );
}

/** @param {string} name @param {string} text */
function ruleOf(name, text) {
  if (text === "") return undefined;
  if (name.startsWith("season")) return instantOf(text, "UTC");
  return numberRules.some(([, rule]) => rule === name) ? numberOf(text) : text;
}
