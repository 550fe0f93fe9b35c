// Building blocks for pages. Children become text nodes or stay elements, so nobody's text is ever parsed as markup.
import { addressOf, here } from "./address.js";

/** @param {Child} child @returns {(Node | string)[]} */
function nodesOf(child) {
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  if (child == null || child === false) return [];
  return [child instanceof Node ? child : String(child)];
}

/**
 * `h("a.brand", { href }, "text")`. Properties named `on…` are listeners, and all others attributes.
 * @template {string} Selector
 * @param {Selector} selector
 * @param {Attributes | Child} [first]
 * @param {Child[]} rest
 */
export function h(selector, first, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  const hasAttributes = first?.constructor === Object;
  for (const name of classes.filter(Boolean)) element.classList.add(name);
  for (const [name, value] of Object.entries(hasAttributes ? /** @type {Attributes} */ (first) : {})) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodesOf(hasAttributes ? rest : [/** @type {Child} */ (first), rest]));
  return /** @type {ElementOf<Selector>} */ (element);
}

/** @param {Element} element @param {Child[]} children */
export const fill = (element, ...children) => element.replaceChildren(...nodesOf(children));

/** @param {string} name @param {Child[]} body */
export const card = (name, ...body) => h("section.card", { "aria-label": name }, h("h2", name), body);

/** @param {string} text @param {Child} [subtitle] */
export const title = (text, subtitle) => h("div", h("h1", { tabindex: -1 }, text), subtitle && muted(subtitle));

/** @typedef {"good" | "warn" | "bad" | ""} Tone */

/** @param {string | null} text @param {Tone} [tone] */
export const badge = (text, tone = "") => h(`span.badge.${tone}`, text);

/** @param {Tone} tone @param {Child[]} body */
export const notice = (tone, ...body) => h(`div.notice.${tone}`, { role: tone === "bad" ? "alert" : "status" }, body);

/** @param {Api<"Note">[]} all @param {Tone} [tone] */
export const notes = (all, tone = "") => all.map((note) => notice(tone, note.message));

/** @param {Child[]} body */
export const empty = (...body) => h("p.empty", body);

/** @param {Child[]} body */
export const muted = (...body) => h("p.muted", body);

/** @param {string} summary @param {Child[]} body */
export const folded = (summary, ...body) => h("details", h("summary", summary), h("div.stack", body));

/** @param {Child} text @param {string[]} path @param {Values} [query] */
export const link = (text, path, query) => h("a", { href: addressOf(path, query) }, text);

/** @param {string} id */
export const meterLink = (id) => link(id, ["meters", id]);

/** @param {string} id */
export const groupLink = (id) => link(id, ["network", id]);

/** @param {Child[]} items */
export const commaList = (items) => items.map((item, at) => [at > 0 && ", ", item]);

/** @param {([name: string, value: Child, detail?: Child, tone?: Tone] | false | null)[]} all */
export const tiles = (...all) =>
  h(
    "dl.tiles",
    all
      .filter((tile) => tile !== false && tile !== null)
      .map(([name, value, detail, tone = ""]) =>
        h(`div.${tone}`, h("dt", name), h("dd", value ?? "–", detail && h("small", detail))),
      ),
  );

/**
 * Links to the parts of a page, and the part that the address names. Only that one is built.
 * @param {([key: string, name: string, build: () => Child] | false)[]} all
 */
export function tabs(...all) {
  const { path, query } = here();
  const parts = all.filter((part) => part !== false);
  const shown = parts.find(([key]) => key === query.tab) ?? parts[0];
  const links = parts.map(([key, name]) =>
    h("a", { href: addressOf(path, { tab: key }), "aria-current": key === shown[0] && "page" }, name),
  );
  return [h("nav.tabs", { "aria-label": "Parts of this page" }, links), shown[2]()];
}

/** Saves a file in the browser's downloads. @param {string} name @param {Blob} content */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
