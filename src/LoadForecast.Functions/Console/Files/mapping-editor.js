// Makes the mapping that states a file's layout, by picking columns or by correcting its JSON, and saves it.
import { get, orNull, send } from "./api.js";
import { fill, folded, h, muted, notice } from "./dom.js";
import { action, choiceField, field, fields, form, numberField, textField, valuesOf } from "./forms.js";
import { region } from "./regions.js";

/**
 * @typedef {object} Editing
 * @property {Values} options Those that the file was previewed with.
 * @property {string[]} lines The file's first.
 * @property {() => unknown} onEdit
 * @property {() => Promise<void>} onUndo
 * @property {(name: string) => Promise<void>} onSaved
 */

/** A standard format has no mapping. @param {Api<"Preview"> | { refusal: string }} preview @param {Editing} editing */
export function mappingEditor(preview, editing) {
  const isRefused = "refusal" in preview;
  const name = editing.options.mapping;
  return region(
    async () => (name ? orNull(get("/mappings/{id}", { id: name })) : null),
    (stored) => {
      const mapping = stored ?? (isRefused ? {} : preview.mapping);
      if (!mapping) return null;
      const editor = folded(
        stored ? `Correct the mapping ${name}` : "State the layout as a mapping",
        muted("With a mapping nothing is guessed, and a file that no longer fits it is refused."),
        !isRefused && preview.mappingWarning && notice("warn", preview.mappingWarning),
        editorOf(mapping, editing),
      );
      editor.open = isRefused;
      return editor;
    },
  );
}

/** @param {object} mapping @param {Editing} editing */
function editorOf(mapping, { options, lines, onEdit, onUndo, onSaved }) {
  const text = h(
    "textarea",
    { name: "layout", rows: 10, spellcheck: "false", oninput: onEdit },
    JSON.stringify(mapping, null, 2),
  );

  /** @param {object} picked */
  function onPick(picked) {
    text.value = JSON.stringify(picked, null, 2);
    onEdit();
  }

  /** @param {Values} values */
  async function save({ layout, name }) {
    const id = name.trim();
    const stated = JSON.parse(layout);
    const isTaken = (await orNull(get("/mappings/{id}", { id }))) !== null;
    if (isTaken && !confirm(`Replace the mapping ${id}? Every file that names it will be read in the new way.`)) return;
    await send("put", "/mappings/{id}", { id }, stated);
    await onSaved(id);
  }

  return [
    options.kind === "readings" && lines.length > 0 && columnPicker(lines, options, onPick),
    form(
      "Save and use it",
      [
        field("The layout, as JSON", text),
        fields(textField("Name of the mapping", "name", { value: options.mapping, required: true })),
      ],
      save,
    ),
    action("Undo the edits", onUndo),
  ];
}

/** The separator is the mark that the header has most of. @param {string} header */
function columnsOf(header) {
  const unquoted = header.replace(/"[^"]*"/g, (quoted) => "_".repeat(quoted.length));
  const [separator] = [",", ";", "\t", "|"].sort((a, b) => unquoted.split(b).length - unquoted.split(a).length);
  let next = 0;
  const names = unquoted.split(separator).map(({ length }) => {
    const cell = header.slice(next, next + length);
    next += length + 1;
    return cell.trim().replace(/^"|"$/g, "");
  });

  // A column whose header is blank, or is another's too, is named by its place.
  const isUnique = (/** @type {string} */ name) => name !== "" && names.indexOf(name) === names.lastIndexOf(name);
  return { separator, columns: names.map((name, at) => (isUnique(name) ? name : `#${at + 1}`)) };
}

/** @param {string[]} lines @param {Values} options @param {(mapping: object) => void} onPick */
function columnPicker(lines, options, onPick) {
  const columnFields = h("div.fields");
  const header = () => columnsOf(lines[Number(valuesOf(picker).skipRows)] ?? "");

  function offerColumns() {
    const { columns } = header();
    fill(
      columnFields,
      choiceField("Column of meters' ids", "meter", [["", "None"], ...columns]),
      choiceField("Column of dates or times", "date", [["", "Pick one"], ...columns]),
      choiceField("Column of the time of day", "time", [["", "The same"], ...columns]),
      choiceField("Column of readings", "value", [["", "Pick one"], ...columns]),
    );
  }

  /** @param {Event & { target: HTMLInputElement }} event */
  function oninput({ target }) {
    if (target.name === "skipRows") offerColumns();
    const picked = valuesOf(picker);
    onPick({
      separator: header().separator,
      skipRows: Number(picked.skipRows),
      decimalMark: picked.decimalMark,
      meterColumn: picked.meter || undefined,
      time: {
        columns: [picked.date, picked.time].filter(Boolean),
        format: picked.format,
        stamps: picked.stamps,
        zone: options.timeZone || undefined,
      },
      values: [{ column: picked.value, unit: picked.unit }],
    });
  }

  const picker = h(
    "form.stack",
    { oninput, onsubmit: (event) => event.preventDefault(), "aria-label": "Pick the columns" },
    fields(
      numberField("Lines above the header", "skipRows", { value: 0, min: 0, step: 1 }),
      choiceField("Dates are written", "format", [
        ["iso", "2026-07-31"],
        ["dmy", "31/07/2026"],
        ["mdy", "07/31/2026"],
      ]),
      choiceField("A time marks the", "stamps", [
        ["start", "start of its interval"],
        ["end", "end of its interval"],
      ]),
      choiceField("Readings are in", "unit", ["kWh", "Wh", "MWh", "kW", "W", "MW"]),
      choiceField("Decimal mark", "decimalMark", [
        [".", "Point"],
        [",", "Comma"],
      ]),
    ),
    columnFields,
  );
  offerColumns();
  return picker;
}
