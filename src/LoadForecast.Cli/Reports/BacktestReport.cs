using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using LoadForecast.Core.Evaluation;
using NodaTime;

namespace LoadForecast.Cli.Reports;

/// <summary>
/// A backtest as one HTML page that loads nothing and runs nothing. It is built as a tree, so no id can become markup.
/// </summary>
internal sealed class BacktestReport(BacktestResult result)
{
    private const int MostCharted = 6;
    private const int SampleHours = 5 * 24;
    private const string Yardstick = "7-day same-hour average";

    private static readonly (string Name, Func<Scores, double> Of)[] Columns =
    [
        ("MAE ratio", scores => scores.MaeRatio),
        ("NRMSE ratio", scores => scores.NrmseRatio),
        ("Fleet MAPE ratio", scores => scores.FleetMapeRatio),
        ("MAE", scores => scores.Mae),
        ("NRMSE", scores => scores.Nrmse),
        ("MAPE", scores => scores.Mape),
        ("Median APE", scores => scores.Mdape),
        ("Pinball", scores => scores.Pinball),
        ("Coverage", scores => scores.Coverage),
    ];

    public void Write(TextWriter output)
    {
        var measured = result
            .Runs.Where(run => run.Variant.HistoryDays is null)
            .Select(Measure)
            .Where(each => each.Scores.Points > 0)
            .OrderBy(each => each.Scores.Mae)
            .ToList();
        using var style = new StreamReader(typeof(BacktestReport).Assembly.GetManifestResourceStream("report.css")!);
        var page = new XElement(
            "html",
            new XAttribute("lang", "en"),
            new XElement(
                "head",
                new XElement("meta", new XAttribute("charset", "utf-8")),
                new XElement(
                    "meta",
                    new XAttribute("name", "viewport"),
                    new XAttribute("content", "width=device-width, initial-scale=1")
                ),
                new XElement("title", "Backtest · LoadForecast"),
                new XElement("style", style.ReadToEnd())
            ),
            new XElement(
                "body",
                new XElement("h1", "Backtest"),
                new XElement("p", string.Join(' ', BacktestTables.Method(result))),
                measured.Count == 0
                    ? new XElement(
                        "p",
                        "No forecast hour has both a reading and readings in the week before it, so nothing "
                            + "could be scored."
                    )
                    : Sections(measured)
            )
        );
        output.WriteLine("<!doctype html>");
        using var writer = XmlWriter.Create(
            output,
            new XmlWriterSettings { OmitXmlDeclaration = true, CheckCharacters = false }
        );
        page.WriteTo(writer);
    }

    private static XElement Section(string title, string about, params object[] content) =>
        new("section", new XElement("h2", title), new XElement("p", about), content);

    private static XElement Table(List<Summary> models) =>
        new(
            "div",
            new XAttribute("class", "scroll"),
            new XElement(
                "table",
                new XElement(
                    "thead",
                    new XElement(
                        "tr",
                        new XElement("th", "Model"),
                        Columns.Select(column => new XElement("th", column.Name))
                    )
                ),
                new XElement(
                    "tbody",
                    models.Select(model => new XElement(
                        "tr",
                        new XElement("th", model.Run.Variant.Label),
                        Columns
                            .Select(column => column.Of(model.Scores))
                            .Select(value => new XElement(
                                "td",
                                double.IsFinite(value) ? value.ToString("F3", CultureInfo.InvariantCulture) : "–"
                            ))
                    ))
                )
            )
        );

    private static double Ratio(MeterScores meter) => meter.Mae / meter.YardstickMae;

    private static (double, double)[] ByRank(Scores scores)
    {
        var ratios = scores.Meters.Select(Ratio).Where(double.IsFinite).Order().ToList();
        return [.. ratios.Select((ratio, rank) => (100 * (rank + 0.5) / ratios.Count, ratio))];
    }

    private XElement[] Sections(List<Summary> models)
    {
        var best = models[0];
        Line[] Lines(Func<Summary, (double, double)[]> points, Line guide) =>
            [
                .. models
                    .Take(MostCharted)
                    .Select((model, at) => new Line(model.Run.Variant.Label, $"model{at}", points(model))),
                guide,
            ];
        LineChart[] charts =
        [
            new(
                "Error by horizon",
                "Hours ahead",
                "MAE (kWh)",
                Lines(model => model.MaeByLead, new Line(Yardstick, "guide", best.YardstickByLead))
            ),
            new(
                "Error over meters",
                "Meters, best first (%)",
                "MAE ratio",
                Lines(model => ByRank(model.Scores), new Line(Yardstick, "guide", [(0, 1), (100, 1)]))
            )
            {
                FromZero = false,
            },
            new(
                "Calibration",
                "Quantile (%)",
                "Readings below it (%)",
                Lines(
                    model =>
                        [
                            (10, 100 * model.Scores.BelowP10),
                            (50, 100 * model.Scores.BelowP50),
                            (90, 100 * (1 - model.Scores.AboveP90)),
                        ],
                    new Line("Perfect", "guide", [(0, 0), (100, 100)])
                )
            )
            {
                XTicks = [(10, "p10"), (50, "p50"), (90, "p90")],
            },
            new(
                "Coverage by horizon",
                "Hours ahead",
                "From p10 to p90 (%)",
                Lines(
                    model => model.CoverageByLead,
                    new Line("Perfect", "guide", [.. best.CoverageByLead.Select(lead => (lead.Lead, 80.0))])
                )
            ),
        ];
        var ranked = best
            .Scores.Meters.OrderBy(meter => meter.Mae / Math.Max(meter.YardstickMae, 1e-9))
            .Select(meter => meter.Meter)
            .ToList();
        (int Meter, string Why)[] samples =
        [
            (ranked[ranked.Count / 2], "a typical meter"),
            (ranked[0], "the best"),
            (ranked[^1], "the worst"),
        ];
        return
        [
            Section(
                "Models",
                $"By the hour, best first, on {best.Scores.Points:N0} hours. A ratio is against the "
                    + $"{Yardstick}: below 1 is better. MAE and pinball loss are in kWh. "
                    + $"Percentage errors are shares, and leave out the {best.Scores.ZeroPoints:N0} hours that "
                    + "read 0. Coverage of p10 to p90 should be 0.8.",
                Table(models)
            ),
            Section(
                "Errors and calibration",
                models.Count > MostCharted
                    ? $"The {MostCharted} best models. Errors are the median's."
                    : "Errors are the median's.",
                new XElement("div", new XAttribute("class", "charts"), charts.Select(chart => chart.Draw()))
            ),
            Section(
                "Sample forecasts",
                $"By {best.Run.Variant.Label}, over the last days of the test. Each hour shows its latest "
                    + "forecast, with p10 to p90 shaded.",
                new XElement(
                    "div",
                    new XAttribute("class", "scroll"),
                    samples
                        .DistinctBy(sample => sample.Meter)
                        .Select(sample => Sample(best.Run, sample.Meter, sample.Why).Draw())
                )
            ),
        ];
    }

    private LineChart Sample(ModelRun run, int meter, string why)
    {
        var history = result.Meters[meter];
        var latest = run
            .Forecasts.Select(made => made[meter])
            .Where(forecast => forecast is not null)
            .TakeLast(SampleHours)
            .SelectMany(forecast => forecast!.Hours.Select((kwh, hour) => (Start: forecast.StartOf(hour), Kwh: kwh)))
            .Where(hour => hour.Start < history.Origin && double.IsFinite(hour.Kwh.Median))
            .GroupBy(hour => hour.Start, (_, same) => same.Last())
            .OrderBy(hour => hour.Start)
            .TakeLast(SampleHours)
            .ToList();
        var zone = history.Meter.Zone();
        var days = latest
            .Index()
            .Select(hour => (hour.Index, Local: Instant.FromUnixTimeSeconds(hour.Item.Start).InZone(zone)))
            .DistinctBy(hour => hour.Local.Date)
            .ToList();
        return new LineChart(
            $"{history.Meter.Id}: {why}",
            $"Days in {zone.Id}",
            "kWh an hour",
            [
                new Line("Median forecast", "model0", [.. latest.Select((hour, at) => ((double)at, hour.Kwh.Median))]),
                new Line("Actual", "actual", [.. latest.Select((hour, at) => ((double)at, history.At(hour.Start)))]),
            ]
        )
        {
            Width = 1100,
            Band = [.. latest.Select((hour, at) => ((double)at, hour.Kwh.Lower, hour.Kwh.Upper))],
            XTicks =
            [
                .. days.Where((_, at) => at % (1 + (days.Count / 10)) == 0)
                    .Select(day => ((double)day.Index, day.Local.ToString("ddd d MMM", CultureInfo.InvariantCulture))),
            ],
        };
    }

    private Summary Measure(ModelRun run)
    {
        var points = ScoredPoint.Of(result, run);
        var leads = points.GroupBy(point => point.Lead + 1.0).OrderBy(lead => lead.Key).ToList();
        (double, double)[] Mean(Func<ScoredPoint, double> figure) =>
            [.. leads.Select(lead => (lead.Key, lead.Average(figure)))];
        return new Summary(
            run,
            new Scores(points),
            Mean(point => Math.Abs(point.Forecast.Median - point.Actual)),
            Mean(point => Math.Abs(point.Yardstick - point.Actual)),
            Mean(point => point.Forecast.Lower <= point.Actual && point.Actual <= point.Forecast.Upper ? 100 : 0)
        );
    }

    private sealed record Summary(
        ModelRun Run,
        Scores Scores,
        (double, double)[] MaeByLead,
        (double, double)[] YardstickByLead,
        (double Lead, double)[] CoverageByLead
    );
}
