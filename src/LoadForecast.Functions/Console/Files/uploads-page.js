// Takes files, lists what became of them, and takes one back.
import { get, getAll, may, send } from "./api.js";
import { badge, card, empty, fill, folded, h, meterLink, muted, notes, notice, tabs, title } from "./dom.js";
import { draftOf } from "./draft.js";
import { counted, dateTime, period } from "./format.js";
import { action, checkField, choiceField, fields, filters, valuesOf } from "./forms.js";
import { outbox } from "./outbox.js";
import { someMeters, understood } from "./preview.js";
import { inFormWords, sharedFields } from "./reading-options.js";
import { liveRegion, region } from "./regions.js";
import { longTable, paged, table } from "./tables.js";
import { day } from "./time.js";

const formats = "CSV, Excel, Parquet, JSON, Green Button or ENTSO-E XML, NEM12, EIEP13A or MSCONS, zipped or not";
const tones = /** @type {const} */ ({ ingested: "good", pending: "", rejected: "bad", failed: "bad" });

/** Files that were refused before this time no longer ask for attention. */
export const refusedSince = () => new Date(Date.now() - 7 * day).toISOString();

const mappingNames = async () => (may("ListMappings") ? (await getAll("/mappings")).map((mapping) => mapping.id) : []);

export const uploadsPage = () => [
  title("Uploads", `Send a file as the utility exported it: ${formats}.`),
  tabs(
    ["files", "Files", () => [may("CreateUpload") && [region(mappingNames, chooser), outbox.cards], latestCard()]],
    may("ListMappings") && ["mappings", "Mappings", mappingsCard],
  ),
];

/** @param {string[]} mappings */
function chooser(mappings) {
  /** @param {Iterable<File>} files */
  function take(files) {
    const drafts = [...files].map((file) => draftOf(file, mappings, valuesOf(shared)));
    drafts.forEach(outbox.add);
    batch.hidden = outbox.size() < 2;
    drafts[0]?.card.querySelector("select")?.focus();
  }

  function onchange() {
    take(picker.files ?? []);
    picker.value = "";
  }

  /** @param {DragEvent} event */
  function ondrag(event) {
    event.preventDefault();
    drop.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") take(event.dataTransfer?.files ?? []);
  }

  async function sendHarmless() {
    if (outbox.all().some((draft) => draft.describesFleet())) {
      throw new Error("Look at the meters and network files and upload them first, since the others are read by them.");
    }

    for (const draft of outbox.all()) await draft.sendIfHarmless();
    return outbox.size() > 0 && notice("warn", `Left for you to look at: ${counted(outbox.size(), "file")}.`);
  }

  const picker = h("input", { type: "file", multiple: true, onchange });
  const drop = h(
    "label.drop",
    { ondragover: ondrag, ondragleave: ondrag, ondrop: ondrag },
    h("span", "Drop files here, or ", h("u", "choose them")),
    picker,
  );
  const shared = h("form", { onsubmit: (event) => event.preventDefault() }, fields(sharedFields(mappings)));
  const batch = action("Upload all that have no warning and change no reading", sendHarmless);
  batch.hidden = outbox.size() < 2;
  return card(
    "Send files",
    shared,
    drop,
    muted("Each file is previewed, and nothing is stored until you upload it."),
    batch,
  );
}

function latestCard() {
  const takenBack = h("div.stack", { tabindex: -1 });

  /** @param {Api<"Upload">} file */
  async function takeBack({ id, name }) {
    fill(takenBack, takenBackOf(name, await send("delete", "/uploads/{id}/readings", { id })));
    takenBack.focus();
  }

  const chosen = filters(
    [
      choiceField("State", "state", [
        ["", "Any"],
        ["rejected", "Refused"],
        ["failed", "Failed"],
        ["pending", "Pending"],
        ["ingested", "Stored"],
      ]),
      checkField("Only the last seven days", "recent"),
    ],
    () => list.reload(),
  );
  const list = paged(
    (cursor) =>
      get("/uploads", {
        state: chosen.values().state,
        from: chosen.values().recent && refusedSince(),
        cursor,
        limit: 15,
      }),
    (files) => (files.length > 0 ? files.map((file) => uploadOf(file, takeBack)) : empty("There are no such files.")),
  );
  return card("Latest files", chosen, takenBack, list);
}

/** @param {Api<"Upload">} file @param {(file: Api<"Upload">) => Promise<void>} takeBack */
function uploadOf(file, takeBack) {
  const canBeTakenBack =
    may("TakeBackUpload") && file.kind === "readings" && file.state === "ingested" && !file.takenBack;
  const asks = `Delete the readings of ${file.name} that no later file has replaced? What it had replaced does not come back.`;
  return h(
    "article.upload",
    h(
      "div.heading",
      h("h3", file.name, " ", file.takenBack ? badge("taken back") : badge(file.state, tones[file.state])),
      h("small", `${file.kind} · ${dateTime(file.receivedAt)}`),
    ),
    file.state === "pending" && h("progress", { "aria-label": "Reading the file" }),
    file.state === "ingested" && h("p", understood(file, "UTC")),
    someMeters(file),
    file.reason && h("p.notice.bad", inFormWords(file.reason.message)),
    file.state === "rejected" &&
      may("CreateUpload") &&
      muted("Choose the file again above: its preview shows its first lines, and the options to set."),
    file.warnings.map((warning) => h("p.notice.warn", inFormWords(warning.message))),
    file.takenBack && muted(recordOf(file.takenBack)),
    canBeTakenBack && action("Take back", () => takeBack(file), { asks, about: file.name }),
  );
}

/** @param {Api<"TakenBack">} taken */
function recordOf({ at, readings, replacedFrom: start, replacedTo: end }) {
  const replaced = start && end ? ` It had replaced others from ${period({ start, end }, "UTC")}.` : "";
  return `Taken back on ${dateTime(at)}: ${counted(readings, "reading")}.${replaced}`;
}

/** @param {string} name @param {Api<"UploadTakeBack">} taken */
const takenBackOf = (name, { readings, meters, replaced, notes: remarks }) => [
  notice(
    replaced.length > 0 ? "warn" : "good",
    `Took back ${counted(readings, "reading")} of ${counted(meters, "meter")} from ${name}. `,
    replaced.length > 0 && "It had replaced the readings below, so send those again.",
  ),
  notes(remarks, "warn"),
  replaced.length > 0 &&
    longTable("Readings to send again", replaced, [
      ["Meter", (span) => meterLink(span.meterId)],
      ["Span", (span) => period(span, "UTC"), "prose"],
    ]),
];

function mappingsCard() {
  /** @param {Api<"StoredMapping">} mapping */
  function layoutOf({ id }) {
    const details = folded("Show");
    const show = () =>
      details.append(
        region(
          () => get("/mappings/{id}", { id }),
          (layout) => h("pre", { tabindex: 0 }, JSON.stringify(layout, null, 2)),
        ),
      );
    details.addEventListener("toggle", show, { once: true });
    return details;
  }

  /** @param {Api<"StoredMapping">} mapping */
  const deletion = ({ id }) =>
    action("Delete", async () => void (await send("delete", "/mappings/{id}", { id })), {
      about: id,
      asks: `Delete the mapping ${id}? Files that name it will be refused.`,
    });

  const list = liveRegion(
    () => getAll("/mappings"),
    (mappings) =>
      mappings.length === 0
        ? empty("There are no mappings. A file's preview can save one.")
        : table("Mappings", mappings, [
            ["Name", (mapping) => mapping.id],
            ["Saved", (mapping) => dateTime(mapping.updatedAt)],
            ["Layout", layoutOf, "prose"],
            may("DeleteMapping") && ["Action", deletion],
          ]),
  );
  return card("Mappings", list);
}
