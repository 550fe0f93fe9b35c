// One meter: its readings and forecast, and the model behind them.
import { getOf } from "./api.js";
import { forecastChart } from "./chart.js";
import { badge, card, empty, field, h, loaded, meterLink, notice, table, tiles, title } from "./dom.js";
import { forecastNotes, horizons, liveTiles, quantities } from "./fleet-page.js";
import { count, counted, dateTime, fixed, percent, seconds } from "./format.js";

const hour = 3600;
const hoursShown = 7 * 24;
const lagsShown = 8;

const kwhOf = {
  import: (reading) => reading.kwh,
  export: (reading) => reading.exportKwh ?? 0,
  net: (reading) => (reading.kwh ?? 0) - (reading.exportKwh ?? 0),
};

export const meterPage = (id) => [
  title(id),
  loaded(async () => {
    const [meter, model] = await Promise.all([
      getOf("meters", id, ""),
      getOf("meters", id, "model").catch((error) => (error.status === 404 ? null : Promise.reject(error))),
    ]);
    const zone = meter.timeZone ?? "UTC";
    const hours = horizons(() => load.load({ quietly: true }));
    const quantity = quantities(() => load.load({ quietly: true }), model?.solar ? "net" : "import");
    const load = loaded(() => unlessUnfitted(() => loadOf(id, hours.value, quantity.value)));
    return [
      tiles(
        ["Group", meter.group ?? "–", meter.segment && `Segment ${meter.segment}`],
        ["Readings", count(meter.readings), meter.lastEnd && `until ${dateTime(meter.lastEnd, zone)}`],
        [
          "Model",
          meter.forecastModel ?? "–",
          meter.driftedAt ? `Drifted ${dateTime(meter.driftedAt, zone)}` : meter.model && `Pinned to ${meter.model}`,
        ],
        ...liveTiles(model?.solar ? meter.liveNet : meter.live),
      ),
      meter.quality?.flags.map((flag) => notice("warn", flag.message)),
      card("Load", [field("Show", quantity), field("Ahead", hours)], load),
      model && modelOf(model),
    ];
  }),
];

const unlessUnfitted = (build) =>
  build().catch((error) => (error.code === "no-forecast" ? empty(error.message) : Promise.reject(error)));

async function loadOf(id, hours, quantity) {
  const forecast = await getOf("meters", id, "forecast", { hours, quantity });
  const from = seconds(forecast.origin) - hoursShown * hour;
  const [readings, errors] = await Promise.all([
    getOf("meters", id, "readings", { from: new Date(1000 * from).toISOString(), to: forecast.origin }),
    getOf("meters", id, "errors", { quantity }),
  ]);
  const issued = new Map(errors.points.map((point) => [seconds(point.start), point]));
  const past = hourly(
    readings.points.map((point) => ({ ...point, kwh: kwhOf[quantity](point) })),
    from,
  ).map((point) => ({ ...issued.get(seconds(point.start)), ...point }));
  return [
    forecastChart("The meter's last week and its forecast", past, forecast),
    h(
      "p.muted",
      `Times are in ${forecast.timeZone}. The band should hold eight hours in ten; past hours show the last forecast on record before them.`,
    ),
    forecastNotes(forecast),
  ];
}

/** Sums readings to hours, as the forecast is. An hour that was not read whole is a gap. */
function hourly(points, from) {
  const sums = Array.from({ length: hoursShown }, () => ({ kwh: 0, covered: 0 }));
  for (const point of points.filter((each) => each.kwh != null)) {
    const [start, end] = [seconds(point.start) - from, seconds(point.end) - from];
    for (let at = Math.floor(start / hour); at * hour < end && at < hoursShown; at++) {
      const inside = Math.min(end, (at + 1) * hour) - Math.max(start, at * hour);
      sums[at].kwh += (point.kwh * inside) / (end - start);
      sums[at].covered += inside;
    }
  }
  return sums.map((sum, at) => ({
    start: new Date(1000 * (from + at * hour)).toISOString(),
    kwh: sum.covered >= hour ? sum.kwh : null,
  }));
}

const modelOf = (model) =>
  h(
    "div.columns",
    h(
      "div.stack",
      card(
        "Why this model",
        null,
        h("p", model.reason, model.solar && " The meter is treated as having solar panels."),
        validationOf(model),
      ),
      card("Partner", null, partnersOf(model.pairings)),
    ),
    card("Lags chosen", null, lagsOf(model.lasso)),
  );

function validationOf({ validation, blend }) {
  const ahead = (validation.find((error) => error.hoursAhead.endsWith("-24")) ?? validation[0])?.hoursAhead;
  const weights = blend.find((band) => band.hoursAhead === ahead)?.weights ?? {};
  return (
    validation.length > 0 &&
    table(
      "Validation errors",
      [
        [`Hours ahead: ${ahead}`, (error) => error.model],
        ["Weight", (error) => percent(weights[error.model]), "number"],
        ["Mean error", (error) => `${fixed(error.mae, 3)} kWh`, "number"],
      ],
      validation.filter((error) => error.hoursAhead === ahead),
    )
  );
}

const partnersOf = (pairings) =>
  pairings.length === 0
    ? empty("There is no other meter to test it against.")
    : [
        h("p.muted", "The meter whose last hour best predicts this one's next."),
        table(
          "Pairing tests",
          [
            ["Meter", (pairing) => pairing.partnerId && meterLink(pairing.partnerId)],
            ["Test", (pairing) => pairing.test],
            ["p", (pairing) => (pairing.pValue < 0.001 ? "< 0.001" : fixed(pairing.pValue, 3)), "wide-only"],
            ["Result", (pairing) => (pairing.significant ? badge("significant", "good") : badge("chance"))],
          ],
          pairings,
        ),
      ];

function lagsOf(lasso) {
  if (!lasso) return empty("There are too few readings for the LASSO.");
  if (lasso.lags.length === 0) return empty("No past hour adds anything to the usual day.");
  const strongest = lasso.lags
    .toSorted((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient))
    .slice(0, lagsShown);
  const bar = ({ coefficient }) => {
    const element = h(coefficient < 0 ? "span.bar.negative" : "span.bar");
    element.style.width = `${100 * Math.abs(coefficient / strongest[0].coefficient)}%`;
    return element;
  };
  return [
    h(
      "p.muted",
      `The LASSO kept ${count(lasso.lags.length)} of the last ${counted(lasso.candidateLags, "hour")}${lasso.lags.length > lagsShown ? "; these are the strongest" : ""}.`,
    ),
    table(
      "Lags",
      [
        ["Before", ({ lag }) => (lag % 24 === 0 ? counted(lag / 24, "day") : counted(lag, "hour"))],
        ["Coefficient", ({ coefficient }) => fixed(coefficient, 3), "number"],
        ["Size", bar],
      ],
      strongest,
    ),
  ];
}
