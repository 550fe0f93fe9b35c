// A meter's model: why it serves, its inputs, its partners and the lags that the LASSO chose.
import { get, orNull } from "./api.js";
import { badge, card, empty, h, meterLink, muted } from "./dom.js";
import { count, counted, fixed, percent } from "./format.js";
import { region } from "./regions.js";
import { table } from "./tables.js";

const lagsShown = 8;

/** @param {string} id */
export const modelCards = (id) =>
  region(
    () => orNull(get("/meters/{id}/model", { id })),
    (model) => model && cardsOf(model),
  );

/** @param {Api<"Model">} model */
const cardsOf = (model) =>
  h(
    "div.columns",
    h(
      "div.stack",
      card(
        "Why this model",
        h("p", model.reason, model.solar && " The meter is treated as having solar panels."),
        validationOf(model),
      ),
      model.inputs?.length ? card("Inputs", inputsOf(model.inputs)) : null,
      card("Partner", partnersOf(model.pairings)),
    ),
    card("Lags chosen", lagsOf(model.lasso)),
  );

/** @param {Api<"Model">} model */
function validationOf({ validation, blend }) {
  if (validation.length === 0) return null;
  const ahead = (validation.find((error) => error.hoursAhead.endsWith("-24")) ?? validation[0]).hoursAhead;
  const weights = blend.find((band) => band.hoursAhead === ahead)?.weights ?? {};
  return table(
    "Validation errors",
    validation.filter((error) => error.hoursAhead === ahead),
    [
      [`Hours ahead: ${ahead}`, (error) => error.model],
      ["Weight", (error) => percent(weights[error.model]), "number"],
      ["Mean error", (error) => `${fixed(error.mae, 3)} kWh`, "number"],
    ],
  );
}

/** @param {Api<"InputReport">[]} inputs */
const inputsOf = (inputs) =>
  table("Inputs", inputs, [
    ["Input", (input) => input.name],
    ["Used", (input) => (input.used ? badge("used", "good") : badge("not used"))],
    ["Why", (input) => input.reason, "prose"],
  ]);

/** @param {Api<"Pairing">[]} pairings */
function partnersOf(pairings) {
  if (pairings.length === 0) return empty("There is no other meter to test it against.");
  return [
    muted("The meter whose last hour best predicts this one's next."),
    table("Pairing tests", pairings, [
      ["Meter", (pairing) => pairing.partnerId && meterLink(pairing.partnerId)],
      ["Test", (pairing) => pairing.test],
      ["p", (pairing) => (pairing.pValue < 0.001 ? "< 0.001" : fixed(pairing.pValue, 3))],
      ["Result", (pairing) => (pairing.significant ? badge("significant", "good") : badge("chance"))],
    ]),
  ];
}

/** @param {Api<"LassoReport"> | null} lasso */
function lagsOf(lasso) {
  if (!lasso) return empty("There are too few readings for the LASSO.");
  if (lasso.lags.length === 0) return empty("No past hour adds anything to the usual day.");
  const strongest = lasso.lags
    .toSorted((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient))
    .slice(0, lagsShown);

  /** @param {Api<"LassoLag">} lag */
  function bar({ coefficient }) {
    const element = h(coefficient < 0 ? "span.bar.negative" : "span.bar");
    element.style.width = `${100 * Math.abs(coefficient / strongest[0].coefficient)}%`;
    return element;
  }

  return [
    muted(
      `The LASSO kept ${count(lasso.lags.length)} of the last ${counted(lasso.candidateLags, "hour")}.`,
      lasso.lags.length > lagsShown && " These are the strongest.",
    ),
    table("Lags", strongest, [
      ["Before", ({ lag }) => (lag % 24 === 0 ? counted(lag / 24, "day") : counted(lag, "hour"))],
      ["Coefficient", ({ coefficient }) => fixed(coefficient, 3), "number"],
      ["Size", bar],
    ]),
  ];
}
