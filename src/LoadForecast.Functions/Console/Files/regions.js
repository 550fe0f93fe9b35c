// Parts of a page that fetch their own data, and that can keep themselves up to date.
import { fill, h, notice } from "./dom.js";

const firstPause = 1500;
const longestPause = 300_000;

/**
 * Shows what it fetches, with a state for loading and one for an error. Only the latest request's answer is shown.
 * @template T
 * @param {() => Promise<T>} fetchData
 * @param {(data: T) => Child} render
 */
export function region(fetchData, render) {
  const element = h("div.stack", { tabindex: -1 });
  let latest = 0;

  /** @type {string | null} */
  let shown = null;

  /** @param {string} state Tells this content from any other. @param {() => Child} build */
  function show(state, build) {
    if (state === shown) return false;
    const hadFocus = element.contains(document.activeElement);
    fill(element, build());
    if (hadFocus) element.focus({ preventScroll: true });
    shown = state;
    return true;
  }

  /** @param {Error} error */
  const failureOf = (error) =>
    notice("bad", h("p", error.message), h("button.quiet", { type: "button", onclick: reload }, "Try again"));

  /** @returns {Promise<boolean>} Whether the content has changed. */
  async function refresh() {
    const turn = ++latest;
    try {
      const data = await fetchData();
      return turn === latest && show(JSON.stringify([data]), () => render(data));
    } catch (error) {
      return turn === latest && show(String(error), () => failureOf(/** @type {Error} */ (error)));
    } finally {
      if (turn === latest) element.ariaBusy = null;
    }
  }

  /** Takes the content away, and ignores any answer that is on its way. */
  function clear() {
    latest++;
    element.ariaBusy = "true";
    show("", () => h("p.empty", { role: "status" }, "Loading…"));
  }

  /** After a change to what it should show. The old content is dimmed meanwhile. */
  function reload() {
    shown = null;
    element.ariaBusy = "true";
    return refresh();
  }

  clear();
  refresh();
  return Object.assign(element, { clear, reload, refresh });
}

/**
 * A region that goes on fetching for as long as it is on the page. It should hold no form, which a change would empty.
 * @type {typeof region}
 */
export function liveRegion(fetchData, render) {
  const element = region(fetchData, render);
  repeat(element, async () => !element.ariaBusy && element.refresh());
  return element;
}

/**
 * Runs a step again and again, for as long as its element is on the page. Each request is billed, so a hidden tab waits,
 * and the pause grows by half, up to five minutes, until the step returns true for "something has changed". The user's
 * return to the page, or a change that they make, starts it again at once.
 * @param {Element} element
 * @param {() => Promise<boolean>} step
 */
export async function repeat(element, step) {
  const listening = new AbortController();
  let pause = firstPause;
  let endPause = () => {};
  function wake() {
    pause = firstPause;
    endPause();
  }

  for (const event of ["changed", "focus", "visibilitychange"]) addEventListener(event, wake, listening);
  while (true) {
    await new Promise((resolve) => {
      endPause = () => resolve(null);
      if (!document.hidden) setTimeout(endPause, pause);
    });
    if (!element.isConnected) return listening.abort();
    pause = Math.min(1.5 * pause, longestPause);
    if (!document.hidden && (await step())) pause = firstPause;
  }
}
