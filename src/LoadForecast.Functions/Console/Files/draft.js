// One file before it is stored: its options, how it would be read, what it would replace, and the button that sends it.
import { may, orRefusal, pause, sendFile, upload } from "./api.js";
import { card, fill, h, notice } from "./dom.js";
import { action, choose, valuesOf } from "./forms.js";
import { mappingEditor } from "./mapping-editor.js";
import { outbox } from "./outbox.js";
import { linesOf, previewOf, refusalOf } from "./preview.js";
import { fileFields, inFormWords, optionsNamedIn } from "./reading-options.js";
import { region } from "./regions.js";

const mostPreviewed = 10 * 2 ** 20;
const mostSent = 100 * 2 ** 20;
const typingPause = 300;

/** Files are previewed one at a time, however many were dropped. @type {Promise<unknown>} */
let lastPreview = Promise.resolve();

/** @param {File} file @param {Values} options @returns {Promise<Api<"Preview"> | { refusal: string } | null>} Null if it is too large. */
async function preview(file, options) {
  if (file.size > mostSent)
    return { refusal: "It is over 100 MiB. Compress it, or put it straight into the inbox container." };
  if (file.size > mostPreviewed) return null;
  const turn = lastPreview.then(() => orRefusal(422, orRefusal(400, sendFile("/previews", file, options))));
  lastPreview = turn.catch(() => null);
  return turn;
}

/** @param {File} file @param {string[]} mappings The names of the stored ones. @param {Values} shared */
export function draftOf(file, mappings, shared) {
  /** What is on the screen; null while that is being worked out anew. @type {Awaited<ReturnType<typeof look>> | null} */
  let shown = null;
  let isLayoutEdited = false;
  let edits = 0;

  const settings = h(
    "form",
    { oninput: lookAgain, onsubmit: (event) => event.preventDefault() },
    fileFields(mappings, shared),
  );
  const outcome = h("div.stack");

  async function look() {
    const options = valuesOf(settings);
    return { options, found: await preview(file, options), lines: await linesOf(file) };
  }

  /** The old preview goes at once, so that nothing is sent with other options than those that the form shows. */
  async function lookAgain() {
    const turn = ++edits;
    shown = null;
    body.clear();
    fill(outcome);
    await pause(typingPause);
    if (turn === edits) await body.reload();
  }

  /** @param {string} message */
  function pointAtOptions(message) {
    const named = optionsNamedIn(message);
    for (const control of settings.elements)
      control.classList.toggle("wanted", named.includes(control.getAttribute("name") ?? ""));
  }

  /** @param {string} name */
  function useMapping(name) {
    choose(/** @type {HTMLSelectElement} */ (settings.elements.namedItem("mapping")), name);
    return lookAgain();
  }

  /** @param {Values} options */
  async function store(options) {
    if (isLayoutEdited) throw new Error("The edited layout is not in use yet. Save it first, or undo the edits.");
    const bar = h("progress", { "aria-label": `Sending ${file.name}`, value: 0 });
    shown = null;
    fill(outcome, bar);
    const record = await upload(file, options, (share) => (bar.value = share)).catch((error) => ({
      reason: error,
      firstMeterIds: [],
    }));
    if (record.reason) {
      pointAtOptions(record.reason.message);
      return fill(outcome, notice("bad", `${file.name} was not stored. ${inFormWords(record.reason.message)}`));
    }

    outbox.remove(draft);
    const sharesMeter = (/** @type {string} */ id) => record.firstMeterIds?.some((other) => other === id);
    const affected = outbox.all().filter((other) => draft.describesFleet() || other.meterIds().some(sharesMeter));
    await Promise.all(affected.map((other) => other.previewAgain()));
  }

  /** @param {NonNullable<typeof shown>} seen */
  function render(seen) {
    const { options, found, lines } = seen;
    shown = seen;
    isLayoutEdited = false;
    const isRefused = found !== null && "refusal" in found;
    pointAtOptions(isRefused ? found.refusal : (found?.warnings ?? []).map((warning) => warning.message).join());
    const editing = { options, lines, onEdit: () => (isLayoutEdited = true), onUndo: lookAgain, onSaved: useMapping };
    return [
      isRefused ? refusalOf(found.refusal, options, lines) : previewOf(found, options, lines),
      may("PutMapping") && found && mappingEditor(found, editing),
      !isRefused && action("Upload the file", () => store(options), { isMain: true, about: file.name }),
    ];
  }

  const body = region(look, render);
  const sound = () => (shown?.found && !("refusal" in shown.found) ? shown.found : null);

  /** @type {import("./outbox.js").Draft} */
  const draft = {
    card: card(
      `Preview of ${file.name}`,
      settings,
      body,
      outcome,
      action("Discard", async () => outbox.remove(draft), { about: file.name }),
    ),
    meterIds: () => sound()?.firstMeterIds ?? [],
    previewAgain: lookAgain,
    describesFleet: () => ["meters", "network"].includes(valuesOf(settings).kind),
    async sendIfHarmless() {
      const preview = sound();
      const isHarmless = preview?.warnings.length === 0 && !preview.replaces?.changed && !isLayoutEdited;
      if (shown && isHarmless) await store(shown.options);
    },
  };
  return draft;
}
