// Sends files, and shows what was understood of each.
import { get, sendFile } from "./api.js";
import { badge, card, empty, field, fill, h, meterLink, notice, repeat, select, title } from "./dom.js";
import { count, dateTime } from "./format.js";
import { mappingChooser } from "./mappings.js";
import { previewCard, understood } from "./preview.js";

const mostBytes = 100 * 2 ** 20;
const pageSize = 15;
const tones = { ingested: "good", pending: "", rejected: "bad", failed: "bad" };
const asStated = ["", "As the file says"];

export function uploadsPage() {
  const sending = h("div.stack");
  const list = h("div.stack", empty("Loading…"));
  let limit = pageSize;
  let shown;

  async function refresh() {
    try {
      const page = await get("uploads", { limit });
      if (JSON.stringify(page) === shown) return false;
      shown = JSON.stringify(page);
      const older = h(
        "button.quiet",
        {
          type: "button",
          onclick: () => {
            limit = Math.min(1000, limit + pageSize);
            refresh();
          },
        },
        "Show older",
      );
      fill(
        list,
        page.items.length ? page.items.map(uploadOf) : empty("Nothing has been uploaded yet."),
        page.next && limit < 1000 && older,
      );
      return true;
    } catch (error) {
      shown = null;
      fill(list, notice("bad", `${error.message} Trying again…`));
      return false;
    }
  }

  async function sendOne(file, onProgress) {
    if (file.size > mostBytes) {
      throw new Error("It is over 100 MiB. Compress it, or put it straight into the inbox container.");
    }
    await sendFile("uploads", file, options(), onProgress);
    lookAgain();
  }

  async function send(files) {
    fill(sending);
    for (const file of files) {
      const bar = h("progress", { "aria-label": `Sending ${file.name}`, value: 0 });
      const row = sending.appendChild(notice("", h("p", `Sending ${file.name}`), bar));
      try {
        await sendOne(file, (share) => (bar.value = share || 0));
        row.remove();
      } catch (error) {
        row.replaceWith(notice("bad", `${file.name} was not sent. ${error.message}`));
      }
    }
  }

  function take(files) {
    if (!form.querySelector("#preview-first").checked) return send(files);
    fill(
      sending,
      files.map((file) => previewCard(file, { options, mappings, send: () => sendOne(file) })),
    );
  }

  const mappings = mappingChooser();
  const form = formOf(take, mappings.element);
  const options = () => Object.fromEntries(new FormData(form));
  const lookAgain = repeat(list, refresh);
  const formats = "CSV, Excel, Parquet, JSON, Green Button or ENTSO-E XML, NEM12, EIEP13A or MSCONS, zipped or not";
  return [
    title("Uploads", `Send a file as the utility exported it: ${formats}.`),
    form,
    sending,
    card("Latest files", null, list),
  ];
}

function formOf(take, mappingField) {
  const picker = h("input", {
    type: "file",
    multiple: true,
    onchange: () => {
      take([...picker.files]);
      picker.value = "";
    },
  });
  const drag = (over) => (event) => {
    event.preventDefault();
    drop.classList.toggle("over", over);
    if (event.type === "drop") take([...event.dataTransfer.files]);
  };
  const drop = h(
    "label.drop",
    { ondragover: drag(true), ondragleave: drag(false), ondrop: drag(false) },
    h("span", "Drop files here, or ", h("u", "choose them")),
    picker,
  );
  return h(
    "form.card",
    { onsubmit: (event) => event.preventDefault() },
    h(
      "div.fields",
      field(
        "The file holds",
        select(
          [
            ["readings", "Readings"],
            ["meters", "Meters' attributes"],
            ["weather", "Weather"],
            ["events", "Events"],
            ["network", "The network"],
            ["inputs", "Inputs, such as prices"],
            ["enrolments", "Enrolments in programmes"],
          ],
          { name: "kind" },
        ),
      ),
      field(
        "Time zone",
        select([["", "As the file or its meter says"], ...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])], {
          name: "timeZone",
        }),
      ),
      field("Meter id, if the file has none", h("input", { name: "meterId" })),
      mappingField,
    ),
    h(
      "details",
      h("summary", "More reading options"),
      h(
        "div.fields",
        field("Unit", select([asStated, "kWh", "Wh", "MWh", "kW", "W", "MW"], { name: "unit" })),
        field("Stamps mark an interval's", select([asStated, "start", "end"], { name: "stamps" })),
        field("Date order", select([asStated, ["dmy", "Day first"], ["mdy", "Month first"]], { name: "dateOrder" })),
        field(
          "Clock",
          select(
            [
              ["", "Not stated"],
              ["wall", "Wall clock"],
              ["standard", "Winter time all year"],
            ],
            { name: "clock" },
          ),
        ),
        field("Minutes in an interval", h("input", { name: "interval", type: "number", min: 1, max: 60 })),
        field("Column of values", h("input", { name: "column" })),
      ),
    ),
    h(
      "label.check",
      h("input", { id: "preview-first", type: "checkbox" }),
      "Preview readings first, and store nothing yet",
    ),
    drop,
  );
}

const uploadOf = (file) =>
  h(
    "article.upload",
    h(
      "div.heading",
      h("h3", file.name, " ", badge(file.state, tones[file.state])),
      h("small", `${file.kind} · ${dateTime(file.receivedAt)}`),
    ),
    file.state === "pending" && h("progress", { "aria-label": "Reading the file" }),
    file.state === "ingested" && h("p", understood(file)),
    file.firstMeterIds &&
      h(
        "p.muted",
        file.firstMeterIds.map((id, at) => [at > 0 && ", ", meterLink(id)]),
        file.meters > file.firstMeterIds.length && ` and ${count(file.meters - file.firstMeterIds.length)} more`,
      ),
    file.reason && h("p.notice.bad", file.reason.message),
    file.warnings.map((warning) => h("p.notice.warn", warning.message)),
  );
