// How a file would be read and what it would replace; or why it would be refused, beside its first lines.
import { chart, line } from "./chart.js";
import { commaList, h, meterLink, muted, notice } from "./dom.js";
import { count, counted, dateTime, kwh, period } from "./format.js";
import { inFormWords, mayBeOtherKind } from "./reading-options.js";

const bytesLookedAt = 2 ** 18;
const linesShown = 8;

/** The lines at the start of a text file; none of a workbook or an archive. @param {File} file */
export async function linesOf(file) {
  const bytes = new Uint8Array(await file.slice(0, bytesLookedAt).arrayBuffer());
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  return text.includes("\0") ? [] : text.split(/\r\n|\r|\n/);
}

/** @param {string[]} lines @param {number} [faulty] The number of a line that is shown too, and marked. */
function firstLines(lines, faulty) {
  const numbered = lines.map((text, at) => ({ number: at + 1, text: text.slice(0, 300) }));
  const shown = numbered.filter(({ number, text }) => (number <= linesShown && text) || number === faulty);
  if (shown.length === 0) return null;
  return h(
    "pre",
    { tabindex: 0, role: "group", "aria-label": "The file's first lines" },
    shown.map(({ number, text }) => h(number === faulty ? "mark" : "span", `${String(number).padStart(4)}  ${text}\n`)),
  );
}

/** @param {string} message @param {Values} options @param {string[]} lines */
export const refusalOf = (message, { kind }, lines) => [
  notice(
    "bad",
    h("p", inFormWords(message)),
    mayBeOtherKind(message) &&
      h("p", `It was read as a file of ${kind}. If it is of another kind, change “The file holds”.`),
  ),
  firstLines(lines, Number(/\bLine (\d+)/.exec(message)?.[1])),
];

/** @param {Api<"Preview"> | null} preview Null for a file that is too large. @param {Values} options @param {string[]} lines */
export function previewOf(preview, { kind, timeZone }, lines) {
  if (!preview) {
    return notice(
      "warn",
      "It is over 10 MiB, so it cannot be previewed, and nothing says what it will replace. Try a shorter export of the same kind first.",
    );
  }

  const zone = timeZone || "UTC";
  return [
    h("p", understood({ ...preview, kind, rows: preview.readings }, zone)),
    someMeters(preview),
    kind === "readings"
      ? replacementOf(preview.replaces, zone)
      : [
          firstLines(lines),
          muted(
            "Its rows replace any earlier ones about the same things. It cannot be taken back, only corrected by a later file.",
          ),
        ],
    preview.warnings.map((warning) => notice("warn", inFormWords(warning.message))),
    preview.points.length > 0 && firstDays(preview, zone),
  ];
}

/** @param {Api<"Replacement"> | null} replaces @param {string} zone */
function replacementOf(replaces, zone) {
  if (!replaces) return notice("", "This key may not read, so nothing says what the file will replace.");
  const { start, end, readings, changed, meters } = replaces;
  if (!start || !end) return notice("good", "It replaces no stored reading.");
  return notice(
    changed > 0 ? "warn" : "",
    h(
      "p",
      `It will replace ${counted(readings, "stored reading")} of ${counted(meters, "meter")}, from ${period({ start, end }, zone)}. `,
      changed > 0 ? h("strong", `${count(changed)} of them will change.`) : "All keep their values.",
    ),
    someMeters(replaces),
  );
}

/** @param {{ meters: number | null, firstMeterIds: string[] | null }} file */
export function someMeters({ meters, firstMeterIds }) {
  if (!firstMeterIds?.length) return null;
  const others = (meters ?? 0) - firstMeterIds.length;
  return h("p", commaList(firstMeterIds.map(meterLink)), others > 0 && ` and ${count(others)} more`);
}

/** @param {Api<"Preview">} preview @param {string} zone */
function firstDays({ points, firstMeterIds: [id] }, zone) {
  const name = `The first days of meter ${id}`;
  const lines = [
    line("Import", points, (point) => point.kwh, "--actual"),
    points.some((point) => point.exportKwh) && line("Export", points, (point) => point.exportKwh, "--target"),
  ];
  return [muted(name), chart({ name, zone, unit: "kWh an interval", lines, isStepped: true })];
}

/** @type {Record<string, string>} */
const rowNames = { meters: "meter", events: "event", network: "group", enrolments: "enrolment" };

/**
 * What was read of an upload or a preview, as a sentence.
 * @param {Pick<Api<"Upload">, "format" | "meters" | "rows" | "importKwh" | "exportKwh" | "firstStart" | "lastStart"> & { kind: string }} file
 * @param {string} zone
 */
export function understood(file, zone) {
  const energy = file.importKwh === null ? "" : `, ${kwh(file.importKwh)} imported`;
  const exported = file.exportKwh ? ` and ${kwh(file.exportKwh)} exported` : "";
  const what =
    file.kind === "readings"
      ? `${counted(file.rows, "reading")} of ${counted(file.meters, "meter")}${energy}${exported}`
      : counted(file.rows, rowNames[file.kind] ?? "row");
  const when = file.firstStart ? `, from ${dateTime(file.firstStart, zone)} to ${dateTime(file.lastStart, zone)}` : "";
  return `Read as ${file.format}: ${what}${when}.`;
}
