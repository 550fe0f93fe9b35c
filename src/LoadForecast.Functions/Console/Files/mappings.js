// Choosing, correcting and saving the mappings that state a file's layout.
import { getAll, getOf, put } from "./api.js";
import { action, field, h, notice, select } from "./dom.js";

const guess = ["", "Guess the layout"];

// Where nothing could be guessed, this is the start of a mapping.
const outline = {
  meterColumn: "Header of the ids",
  time: { columns: ["Header of the times"], format: "iso", stamps: "start" },
  values: [{ column: "Header of the readings", unit: "kWh" }],
};

/** The form's field for a stored mapping. It stays hidden while there is none that the key may see. */
export function mappingChooser() {
  const list = select([guess], { name: "mapping" });
  const element = field("Mapping", list);
  element.hidden = true;

  async function choose(name) {
    const names = (await getAll("mappings")).map((mapping) => mapping.id);
    list.replaceChildren(...select([guess, ...names], {}, name).children);
    list.value = name;
    element.hidden = names.length === 0;
  }

  // A key that is limited, or may only ingest, is refused the list, and can still send files.
  choose("").catch(() => (element.hidden = true));
  return { element, choose };
}

/** The mapping that was used or guessed for a preview, to be corrected and saved. A standard format has none. */
export async function mappingEditor(preview, storedName, onSaved) {
  const stored = storedName ? await getOf("mappings", storedName, "") : null;
  const mapping = stored ?? preview.mapping ?? (preview.refusal ? outline : null);
  if (!mapping) return null;

  const text = h("textarea", { rows: 14, spellcheck: "false" }, JSON.stringify(mapping, null, 2));
  const name = h("input", { value: storedName });
  async function save() {
    const id = name.value.trim();
    if (!id) throw new Error("Give the mapping a name.");
    await put("mappings/-", { id }, JSON.parse(text.value));
    await onSaved(id);
  }

  return h(
    "details",
    { open: Boolean(preview.refusal) },
    h("summary", stored ? `Correct the mapping ${storedName}` : "Keep this layout as a mapping"),
    h(
      "div.stack",
      h("p.muted", "With a mapping nothing is guessed, and a file that no longer fits it is refused."),
      preview.mappingWarning && notice("warn", preview.mappingWarning),
      field("The layout, as JSON", text),
      h("div.fields", field("Name of the mapping", name), action("button.quiet", "Save and use it", save)),
    ),
  );
}
