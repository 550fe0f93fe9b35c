// Shows how a file would be read, before anything of it is stored.
import { sendFile } from "./api.js";
import { chart } from "./chart.js";
import { action, card, h, loaded, notice } from "./dom.js";
import { amount, counted, dateTime } from "./format.js";
import { mappingEditor } from "./mappings.js";

const mostBytes = 10 * 2 ** 20;

/**
 * @param options Gives the reading options as they stand in the form.
 * @param send Uploads the file with those options.
 */
export function previewCard(file, { options, mappings, send }) {
  const onSaved = async (name) => {
    await mappings.choose(name);
    await body.load();
  };
  const body = loaded(async () => {
    if (file.size > mostBytes) throw new Error("It is over 10 MiB. Preview a shorter export of the same kind.");
    const preview = await sendFile("previews", file, options()).catch(refusalOf);
    const editor = await mappingEditor(preview, options().mapping, onSaved);
    if (preview.refusal) return [notice("bad", preview.refusal), editor];
    return [
      h("p", understood({ ...preview, kind: "readings" })),
      preview.warnings.map((warning) => h("p.notice.warn", warning.message)),
      preview.points.length > 0 && firstDays(preview, options().timeZone || "UTC"),
      editor,
      action("button", "Upload the file", () => send().then(() => element.remove())),
    ];
  });
  const again = h("button.quiet", { type: "button", onclick: () => body.load() }, "Preview again");
  const element = card(`Preview of ${file.name}`, again, body);
  return element;
}

/** A file that is refused may still be read with a mapping, so its refusal is a result. */
function refusalOf(error) {
  if (error.status !== 422) throw error;
  return { refusal: error.message };
}

function firstDays({ points, firstMeterIds: [id] }, zone) {
  const lines = [{ label: "Import", points, of: (point) => point.kwh, colour: "--actual" }];
  if (points.some((point) => point.exportKwh > 0)) {
    lines.push({ label: "Export", points, of: (point) => point.exportKwh, colour: "--target" });
  }
  const name = `The first days of meter ${id}, with times in ${zone}`;
  return [h("p.muted", name), chart({ name, zone, unit: "kWh an interval", lines, steps: true })];
}

/** What was read of an upload or a preview, as a sentence. */
export function understood(file) {
  const what =
    file.kind === "readings"
      ? `${counted(file.readings, "reading")} of ${counted(file.meters, "meter")}, ${amount(file.importKwh, "kWh")} imported${file.exportKwh > 0 ? ` and ${amount(file.exportKwh, "kWh")} exported` : ""}`
      : counted(file.rows, { meters: "meter", events: "event", network: "group" }[file.kind] ?? "row");
  return `Read as ${file.format}: ${what}${file.firstStart ? `, from ${dateTime(file.firstStart, "UTC")} to ${dateTime(file.lastStart, "UTC")} UTC` : ""}.`;
}
