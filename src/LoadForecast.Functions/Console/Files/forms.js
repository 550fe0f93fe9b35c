// Fields, forms that act, and filters that live in the address.
import { here, note } from "./address.js";
import { fill, h, notice } from "./dom.js";
import { localOf } from "./time.js";

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control) => h("label", h("span", label), control);

/** @param {string} label @param {string} name @param {Attributes} [attributes] */
export const textField = (label, name, attributes) => field(label, h("input", { name, ...attributes }));

/** @param {string} label @param {string} name @param {Attributes} [attributes] */
export const numberField = (label, name, attributes) =>
  textField(label, name, { type: "number", step: "any", ...attributes });

/**
 * A date and a time on a zone's clocks.
 * @param {string} label
 * @param {string} name
 * @param {string} zone
 * @param {string | number | null} [time]
 * @param {Attributes} [attributes]
 */
export const timeField = (label, name, zone, time, attributes = { required: true }) =>
  textField(`${label} (${zone})`, name, { type: "datetime-local", value: time && localOf(time, zone), ...attributes });

/** @param {string} label @param {string} name */
export const checkField = (label, name) => h("label.check", h("input", { type: "checkbox", name }), label);

/** @param {Choice[]} choices @param {string | number | null} [chosen] */
export const optionsOf = (choices, chosen) =>
  choices
    .map((choice) => (typeof choice === "string" ? [choice, choice] : choice))
    .map(([value, text]) => h("option", { value, selected: value === chosen }, text));

/** @param {string} label @param {string} name @param {Choice[]} choices @param {string | number | null} [chosen] */
export const choiceField = (label, name, choices, chosen) =>
  field(label, h("select", { name }, optionsOf(choices, chosen)));

/** @param {string} unstated @param {string | null} [chosen] */
export const zoneField = (unstated, chosen) =>
  choiceField(
    "Time zone",
    "timeZone",
    [["", unstated], ...new Set(["UTC", chosen || "UTC", ...Intl.supportedValuesOf("timeZone")])],
    chosen,
  );

/** @param {Child[]} all */
export const fields = (...all) => h("div.fields", all);

/** @param {HTMLFormElement} form */
export const valuesOf = (form) => /** @type {Values} */ (Object.fromEntries(new FormData(form)));

/** @param {string | undefined} text @returns {number | undefined} Undefined for an empty field. */
export const numberOf = (text) => (text ? Number(text) : undefined);

/**
 * Runs a button's work once at a time, and shows its result or its failure.
 * @param {HTMLButtonElement} button
 * @param {() => Promise<Child | void>} work
 * @param {(outcome: Child) => void} show
 */
async function run(button, work, show) {
  if (button.ariaDisabled) return;
  button.ariaDisabled = "true";
  show(null);
  show((await work().catch((error) => notice("bad", error.message))) ?? null);
  button.ariaDisabled = null;
}

/**
 * @param {string} text
 * @param {() => Promise<Child | void>} work
 * @param {{ isMain?: boolean, asks?: string, about?: string }} [how] It `asks` before what cannot be undone.
 * `about` tells it from its like in other rows.
 */
export function action(text, work, { isMain, asks, about } = {}) {
  const outcome = h("div.stack");
  function onclick() {
    if (!asks || confirm(asks)) run(button, work, (shown) => fill(outcome, shown));
  }

  const button = h(
    isMain ? "button" : "button.quiet",
    { type: "button", onclick, "aria-label": about && `${text} ${about}` },
    text,
  );
  return h("div.stack", button, outcome);
}

/**
 * A form with its result below it. The result is taken away as soon as it no longer answers the form.
 * @param {string} text On its button.
 * @param {Child} body
 * @param {(values: Values) => Promise<Child | void>} work
 */
export function form(text, body, work) {
  const outcome = h("div.stack");
  const button = h("button", text);
  let edits = 0;

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    const asked = edits;
    run(
      button,
      () => work(valuesOf(element)),
      (shown) => asked === edits && fill(outcome, shown),
    );
  }

  function oninput() {
    edits++;
    fill(outcome);
  }

  const element = h("form.stack", { onsubmit, oninput }, body, button);
  return h("div.stack", element, outcome);
}

/**
 * Fields that start as the address has them, and that write each change to it.
 * @param {Child[]} all
 * @param {() => unknown} onChange
 */
export function filters(all, onChange) {
  /** @type {EventTarget | null} */
  let lastChanged = null;

  /** @param {Event & { target: HTMLInputElement }} event */
  function oninput({ target }) {
    if (!target.checkValidity()) return;
    const isTyping = target === lastChanged && target instanceof HTMLInputElement && target.type !== "checkbox";
    note({ [target.name]: valuesOf(element)[target.name] ?? "", page: "" }, isTyping);
    lastChanged = target;
    onChange();
  }

  const element = h("form.fields", { oninput, onsubmit: (event) => event.preventDefault() }, all);
  for (const [name, value] of Object.entries(here().query)) {
    const control = element.elements.namedItem(name);
    if (control instanceof HTMLSelectElement) choose(control, value);
    else if (control instanceof HTMLInputElement && control.type === "checkbox") control.checked = true;
    else if (control instanceof HTMLInputElement) control.value = value;
  }
  return Object.assign(element, { values: () => valuesOf(element) });
}

/** Chooses a value, and adds it to the list if it is not there. @param {HTMLSelectElement} list @param {string} value */
export function choose(list, value) {
  if (![...list.options].some((option) => option.value === value)) list.append(...optionsOf([value]));
  list.value = value;
}
