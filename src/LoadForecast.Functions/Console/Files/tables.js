// Tables, whole or a page at a time. On a phone a wide one becomes a list of blocks, so that no column is hidden.
import { here, note } from "./address.js";
import { fill, h } from "./dom.js";
import { count } from "./format.js";
import { liveRegion } from "./regions.js";

const mostColumnsOnPhone = 3;

/**
 * @template Row
 * @param {string} name
 * @param {Row[]} rows
 * @param {(Column<Row> | false)[]} offered
 */
export function table(name, rows, offered) {
  const columns = offered.filter((column) => column !== false);
  const headings = columns.map(([heading, , kind = ""]) => h(`th.${kind}`, { scope: "col" }, heading));

  /** @param {Row} row */
  const cellsOf = (row) =>
    columns.map(([heading, of, kind = ""]) => h(`td.${kind}`, { "data-heading": heading }, of(row) ?? "–"));

  return h(
    "div.scroll",
    { tabindex: 0, role: "group", "aria-label": name },
    h(
      columns.length > mostColumnsOnPhone ? "table.wide" : "table",
      h("thead", h("tr", headings)),
      h(
        "tbody",
        rows.map((row) => h("tr", cellsOf(row))),
      ),
    ),
  );
}

/**
 * A table of its first rows, with a button for more.
 * @template Row
 * @param {string} name
 * @param {Row[]} rows
 * @param {(Column<Row> | false)[]} columns
 */
export function longTable(name, rows, columns, first = 25) {
  const element = h("div.stack", { tabindex: -1 });

  /** @param {number} shown */
  function show(shown) {
    const onclick = () => {
      show(shown + 100);
      element.focus({ preventScroll: true });
    };
    fill(
      element,
      table(name, rows.slice(0, shown), columns),
      rows.length > shown &&
        h("button.quiet", { type: "button", onclick }, `Show more (${count(rows.length - shown)} left)`),
    );
  }

  show(first);
  return element;
}

/**
 * A live list that comes a page at a time. The cursors of the pages so far are in the address.
 * @template Item
 * @param {(cursor: string | undefined) => Promise<{ items: Item[], next: string | null }>} fetchPage
 * @param {(items: Item[]) => Child} render
 */
export function paged(fetchPage, render) {
  const cursors = () => here().query.page?.split(".") ?? [];

  /** @param {string} text @param {string[]} next */
  function turn(text, next) {
    const onclick = () => {
      note({ page: next.join(".") });
      list.reload();
    };
    return h("button.quiet", { type: "button", onclick }, text);
  }

  const list = liveRegion(
    () => fetchPage(cursors().at(-1)),
    (page) => [
      render(page.items),
      h(
        "div.fields",
        cursors().length > 0 && turn("Previous", cursors().slice(0, -1)),
        page.next && turn("Next", [...cursors(), page.next]),
      ),
    ],
  );
  return list;
}
