// One statement, as it was issued.
import { get, getCsv } from "./api.js";
import { badge, card, download, empty, link, notice, tiles, title } from "./dom.js";
import { count, dateTime, kwh, money, period, rate } from "./format.js";
import { action } from "./forms.js";
import { region } from "./regions.js";
import { longTable } from "./tables.js";

/** @param {string} id The programme's. @param {string} statementId */
export const statementPage = (id, statementId) => [
  title("Statement", link(`Back to ${id}`, ["programs", id], { tab: "statements" })),
  region(() => get("/programs/{id}/statements/{statementId}", { id, statementId }), statementOf),
];

/** @param {Api<"Statement">} statement */
function statementOf(statement) {
  const { id: statementId, program: id, rules, lines } = statement;
  const zone = rules.timeZone ?? "UTC";
  const save = async () =>
    download(`payout-${statementId}.csv`, await getCsv("/programs/{id}/statements/{statementId}", { id, statementId }));
  return [
    notice(
      "",
      `${period({ start: statement.from, end: statement.to }, zone)} · issued on ${dateTime(statement.issuedAt, zone)}`,
    ),
    statement.provisional &&
      notice("warn", "Some lines rest on missing or estimated readings. The next statement trues them up."),
    tiles(
      ["Total", money(statement.total, rules), "with true-ups"],
      ["Lines", count(lines.length)],
      ["Rate", rate(rules), `for each kWh, against ${rules.baseline}`],
      Boolean(rules.amountPerEvent) && [
        "For each event",
        money(rules.amountPerEvent, rules),
        "that a meter was measured in",
      ],
      Boolean(rules.amountPerSeason) && [
        "For the season",
        money(rules.amountPerSeason, rules),
        "once, when it has ended",
      ],
    ),
    card(
      "Lines",
      lines.length > 0 ? linesOf(statement) : empty("Nobody is paid for this period."),
      action("Download the payout file", save),
    ),
  ];
}

/** @param {Api<"StatementLine">} line */
const remarksOn = (line) => [
  line.provisional && badge("provisional", "warn"),
  !line.meetsParticipation && badge("too many opt-outs", "warn"),
];

/** @param {Api<"Statement">} statement */
const linesOf = ({ lines, rules }) =>
  longTable("Lines", lines, [
    [
      "Meter",
      (line) => [
        line.meterId ? link(line.meterId, ["meters", line.meterId], { tab: "events" }) : "Erased",
        " ",
        remarksOn(line),
      ],
    ],
    ["Events", (line) => count(line.events), "number"],
    ["Measured", (line) => count(line.measuredEvents), "number"],
    ["Opt-outs", (line) => count(line.optOuts), "number"],
    ["Reduction", (line) => kwh(line.reductionKwh), "number"],
    ["Amount", (line) => money(line.amount, rules), "number"],
    ["True-up", (line) => money(line.adjustment, rules), "number"],
    ["Due", (line) => money(line.amount + line.adjustment, rules), "number"],
  ]);
