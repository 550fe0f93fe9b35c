// The files that have been chosen and are not stored yet. They stay here while the user looks at other pages.
import { h } from "./dom.js";

/**
 * @typedef {object} Draft
 * @property {HTMLElement} card
 * @property {() => string[]} meterIds The first that its preview found.
 * @property {() => boolean} describesFleet Whether it is a meters or a network file, on which the reading of others depends.
 * @property {() => unknown} previewAgain
 * @property {() => Promise<void>} sendIfHarmless Sends it if its preview had no warning, and it changes no stored value.
 */

/** @type {Set<Draft>} */
const drafts = new Set();
const cards = h("div.stack");

function changed() {
  dispatchEvent(new Event("outbox"));
}

export const outbox = {
  cards,
  size: () => drafts.size,
  all: () => [...drafts],

  /** @param {Draft} draft */
  add(draft) {
    drafts.add(draft);
    cards.append(draft.card);
    changed();
  },

  /** @param {Draft} draft */
  remove(draft) {
    drafts.delete(draft);
    draft.card.remove();
    changed();
  },

  clear() {
    [...drafts].forEach(outbox.remove);
  },
};

addEventListener("beforeunload", (event) => drafts.size > 0 && event.preventDefault());
