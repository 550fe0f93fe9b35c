// Building blocks for pages. Children become text nodes or stay elements, so nobody's text is ever parsed as markup.

const nodes = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** `h("a.brand", { href }, "text")`. Properties named `on…` are listeners, and all others attributes. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  if (classes.length) element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(rest));
  return element;
}

export const fill = (element, ...children) => element.replaceChildren(...nodes(children));

export const card = (title, controls, ...body) =>
  h(
    "section.card",
    { "aria-label": title },
    h("div.heading", h("h2", title), controls && h("div.fields", controls)),
    body,
  );
export const title = (text, subtitle, ...controls) =>
  h("div.heading", h("div", h("h1", { tabindex: -1 }, text), subtitle && h("p.muted", subtitle)), controls);
export const badge = (text, tone, hint) => h(tone ? `span.badge.${tone}` : "span.badge", { title: hint }, text);
export const notice = (tone, ...body) =>
  h(tone ? `div.notice.${tone}` : "div.notice", { role: tone === "bad" ? "alert" : "status" }, body);
export const empty = (...body) => h("p.empty", body);
export const field = (name, input) => h("label", h("span", name), input);
export const meterLink = (id) => h("a", { href: `#/meters/${encodeURIComponent(id)}` }, id);

/** @param tiles Each is `[name, value, detail]`. */
export const tiles = (...all) =>
  h(
    "dl.tiles",
    all
      .filter(Boolean)
      .map(([name, value, detail]) => h("div", h("dt", name), h("dd", value, detail && h("small", detail)))),
  );

/** @param options Each is a value, or `[value, text]`. */
export const select = (options, attributes = {}, chosen) =>
  h(
    "select",
    attributes,
    options
      .map((option) => [option].flat())
      .map(([value, text = value]) => h("option", { value, selected: value === chosen }, text)),
  );

/** @param columns Each is `[heading, cellOfRow, classes]`. */
export function table(name, columns, rows) {
  const cell = (tag, classes) => (classes ? `${tag}.${classes}` : tag);
  return h(
    "div.scroll",
    { tabindex: 0, role: "group", "aria-label": name },
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          columns.map(([heading, , classes]) => h(cell("th", classes), { scope: "col" }, heading)),
        ),
      ),
      h(
        "tbody",
        rows.map((row) =>
          h(
            "tr",
            columns.map(([, of, classes]) => h(cell("td", classes), of(row) ?? "–")),
          ),
        ),
      ),
    ),
  );
}

/** A table of its first rows, with a button for more. */
export function longTable(name, columns, rows, first = 25) {
  const element = h("div.stack");
  const show = (shown) =>
    fill(
      element,
      table(name, columns, rows.slice(0, shown)),
      rows.length > shown &&
        h(
          "button.quiet",
          {
            type: "button",
            onclick: () => {
              show(shown + 100);
              element.querySelectorAll("tbody tr")[shown].querySelector("a")?.focus();
            },
          },
          `Show more (${(rows.length - shown).toLocaleString("en")} left)`,
        ),
    );
  show(first);
  return element;
}

/** A list that the API gives a page at a time. `restart()` goes back to its first page. */
export function paged(fetchPage, build, [back, forth] = ["Previous", "Next"]) {
  let cursors = [null];
  const element = region(async () => {
    const page = await fetchPage(cursors.at(-1));
    const turn = (text, next) =>
      h(
        "button.quiet",
        {
          type: "button",
          onclick: async () => {
            cursors = next;
            await element.load({ quietly: true });
            element.querySelector("a")?.focus();
          },
        },
        text,
      );
    return [
      build(page.items),
      (cursors.length > 1 || page.next) &&
        h(
          "div.fields",
          cursors.length > 1 && turn(back, cursors.slice(0, -1)),
          page.next && turn(forth, [...cursors, page.next]),
        ),
    ];
  });
  element.restart = (options) => {
    cursors = [null];
    return element.load(options);
  };
  return element;
}

/** A button that ignores clicks while its work runs, and shows the work's failure beside itself. */
export function action(selector, text, work) {
  const failure = h("div.stack");
  const button = h(
    selector,
    {
      type: "button",
      async onclick() {
        if (button.ariaDisabled === "true") return;
        button.ariaDisabled = "true";
        fill(failure);
        await work().catch((error) => fill(failure, notice("bad", error.message)));
        button.ariaDisabled = null;
      },
    },
    text,
  );
  return h("div.stack", button, failure);
}

/** A part of a page that loads by itself, with a loading state and an error state. Only its latest `load` is shown. */
export function region(build) {
  const element = h("div.stack");
  let latest = 0;
  element.load = async ({ quietly } = {}) => {
    const turn = ++latest;
    if (!quietly) fill(element, h("p.empty", { role: "status" }, "Loading…"));
    const content = await build().catch((error) =>
      notice(
        "bad",
        h("p", error.message),
        h("button.quiet", { type: "button", onclick: () => element.load() }, "Try again"),
      ),
    );
    if (turn === latest) fill(element, content);
  };
  element.clear = () => {
    latest++;
    fill(element);
  };
  return element;
}

export function loaded(build) {
  const element = region(build);
  element.load();
  return element;
}

const firstPause = 1000;
const longestPause = 300_000;

const visible = () =>
  new Promise(function check(resolve) {
    if (document.hidden) document.addEventListener("visibilitychange", () => check(resolve), { once: true });
    else resolve();
  });

/**
 * Runs a step now and again, for as long as its element is on the page. Each request is billed, so a hidden tab waits,
 * and the pause grows by half, up to five minutes, until the step returns true for "something has changed".
 * @returns A function that runs the step at once.
 */
export function repeat(element, step) {
  let isCalled = false;
  let endPause = () => {};
  const wake = () => {
    isCalled = true;
    endPause();
  };
  const wakeWhenShown = () => document.hidden || wake();
  document.addEventListener("visibilitychange", wakeWhenShown);
  (async () => {
    let pause = firstPause;
    do {
      isCalled = false;
      const hasChanged = await step();
      pause = hasChanged ? firstPause : Math.min(1.5 * pause, longestPause);
      if (!isCalled) await new Promise((resolve) => setTimeout((endPause = resolve), pause));
      if (isCalled) pause = firstPause;
      await visible();
    } while (element.isConnected);
    document.removeEventListener("visibilitychange", wakeWhenShown);
  })();
  return wake;
}
