using System.Globalization;
using System.Text.Json;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Programs;
using static LoadForecast.EndToEnd.Tests.DemandResponse.Programme;
using static LoadForecast.EndToEnd.Tests.Programs.ProgramCalls;

namespace LoadForecast.EndToEnd.Tests.Programs;

/// <summary>
/// A generated season of three statements. Each home's load is flat and exact, so that what it is owed follows from the
/// planted reductions alone, without any of the service's code.
/// </summary>
public class SeasonTests
{
    private const decimal Rate = 0.335m;
    private const decimal PerEvent = 0.4m;
    private const decimal PerSeason = 15;

    private static readonly string[] Homes = ["=steady", "joins", "leaves", "noisy", "quits"];
    private static readonly int[] EventDays = [21, 24, 29, 33, 38, 43, 46, 51, 57];

    /// <summary>The kW that each home takes off in each event, as far as the service has been told.</summary>
    private readonly Dictionary<(string Home, int Day), decimal> _reductionKw = [];

    private readonly HashSet<(string Home, int Day)> _optOuts = [];
    private readonly Dictionary<int, decimal> _hours = EventDays.ToDictionary(day => day, _ => 2m);
    private readonly Dictionary<int, string> _routes = [];
    private readonly Dictionary<string, decimal> _paid = Homes.ToDictionary(home => home, _ => 0m);
    private readonly List<JsonElement> _statements = [];

    [Fact]
    public async Task A_season_pays_what_an_independent_calculation_gives_to_the_cent()
    {
        await using var service = await TestService.StartAsync();
        var api = service.Api;
        await EnrolAsync(api);

        await LiveAsync(api, 0, 35);
        await OptOutAsync(api, "quits", 24, 29, 33);
        await IssueAsync(api, 21, 35);

        await LiveAsync(api, 35, 49);
        await api.OkAsync("PATCH", _routes[38], new { end = UnixTime.Format(Files.Day(38.75)) });
        _hours[38] = 1;
        await CorrectAsync(api, "=steady", 24, 0.125m);
        await OptOutAsync(api, "leaves", 21);
        await IssueAsync(api, 35, 49);

        await LiveAsync(api, 49, 63);
        await api.OkAsync("PATCH", _routes[43], new { cancelled = true });
        _hours.Remove(43);
        await CorrectAsync(api, "=steady", 24, 0.75m);
        await IssueAsync(api, 49, 63);

        foreach (var issued in _statements)
        {
            Assert.Equal(issued.ToString(), (await api.GetAsync(RouteOf(issued))).ToString());
        }

        await AssertTheFirstPaymentKeepsItsReadingsAsync(api);
        await AssertThePayoutFileAddsUpAsync(api);
        await AssertErasureLeavesOnlyAmountsAsync(service);
    }

    private static bool IsEnrolled(string home, int day) =>
        home switch
        {
            "joins" => day >= 30,
            "leaves" => day < 45,
            _ => true,
        };

    private static string RouteOf(JsonElement statement) => $"programs/winter/statements/{statement.Text("id")}";

    private static async Task EnrolAsync(ApiClient api)
    {
        static string Midnight(int day) => UnixTime.Format(Files.Day(day));
        await api.OkAsync(
            "PUT",
            "programs/winter",
            new
            {
                ratePerKwh = Rate,
                amountPerEvent = PerEvent,
                amountPerSeason = PerSeason,
                currency = "CAD",
                floor = "event",
                minParticipation = 0.7,
                seasonStart = Midnight(21),
                seasonEnd = Midnight(63),
            }
        );
        await api.IngestAsync(
            "enrolments",
            $"program,meter_id,start,end\nwinter,=steady,,\nwinter,joins,{Midnight(30)},\nwinter,leaves,,{Midnight(45)}\nwinter,noisy,,\nwinter,quits,,\n"
        );
    }

    private string RowsOf(string home, int fromDay, int toDay) =>
        Files.Rows(home, fromDay, toDay, hour =>
            3 - (hour % 24 is 17 or 18 ? (double)_reductionKw.GetValueOrDefault((home, hour / 24)) : 0)
        );

    private async Task LiveAsync(ApiClient api, int fromDay, int toDay)
    {
        var days = Array.FindAll(EventDays, day => day >= fromDay && day < toDay);
        foreach (
            var (home, day) in Homes
                .SelectMany(_ => days, (home, day) => (home, day))
                .Where(each => IsEnrolled(each.home, each.day))
        )
        {
            var random = new SeededRandom(SeededRandom.SeedOf(home), day);
            _reductionKw[(home, day)] = (random.Next(2000) - (home == "noisy" ? 1000 : 0)) / 1000m;
        }

        await api.IngestAsync(
            "readings",
            Files.Header + string.Concat(Homes.Select(home => RowsOf(home, fromDay, toDay)))
        );
        foreach (var day in days)
        {
            _routes[day] = await api.CallProgramAsync("winter", day);
        }
    }

    private Task<JsonElement> CorrectAsync(ApiClient api, string home, int day, decimal kw)
    {
        _reductionKw[(home, day)] = kw;
        return api.IngestAsync("readings", Files.Header + RowsOf(home, day, day + 1));
    }

    private async Task OptOutAsync(ApiClient api, string home, params int[] days)
    {
        foreach (var day in days)
        {
            _optOuts.Add((home, day));
            await api.OptOutAsync(_routes[day], home);
        }
    }

    private decimal Owed(string home, int fromDay)
    {
        List<int> CallsIn(int from, int to) =>
            [.. _hours.Keys.Where(day => day >= from && day < to && IsEnrolled(home, day))];
        bool TookPart(List<int> days) => days.Count(day => !_optOuts.Contains((home, day))) >= 0.7m * days.Count;

        var days = CallsIn(fromDay, fromDay + 14);
        var forEvents = days.Where(day => !_optOuts.Contains((home, day)))
            .Sum(day => PerEvent + (Rate * Math.Max(0, _reductionKw[(home, day)] * _hours[day])));
        var forSeason = fromDay == 49 && TookPart(CallsIn(21, 63)) ? PerSeason : 0;
        return Math.Round((TookPart(days) ? forEvents : 0) + forSeason, 2, MidpointRounding.AwayFromZero);
    }

    private async Task IssueAsync(ApiClient api, int fromDay, int toDay)
    {
        var statement = await api.PostAsync("programs/winter/statements", Days(fromDay, toDay));
        _statements.Add(statement);

        var before = _paid.Values.Sum();
        foreach (var home in Homes)
        {
            var line = statement.Items("lines").Where(each => each.Text("meterId") == home).ToList();
            var amount = line.Sum(each => each.At("amount").GetDecimal());
            _paid[home] += amount + line.Sum(each => each.At("adjustment").GetDecimal());
            Assert.Equal((home, Owed(home, fromDay)), (home, amount));
            Assert.Equal(
                (home, ((int[])[21, 35, 49]).Where(day => day <= fromDay).Sum(day => Owed(home, day))),
                (home, _paid[home])
            );
        }

        Assert.Equal(_paid.Values.Sum() - before, statement.At("total").GetDecimal());
        Assert.Equal(fromDay > 21, statement.Items("lines").Exists(line => line.Number("adjustment") != 0));
    }

    private static async Task AssertTheFirstPaymentKeepsItsReadingsAsync(ApiClient api)
    {
        var home = await api.WithKeyForAsync(["read"], meters: ["=steady"]);
        var asSettled = (await home.ListAsync("meters/%3Dsteady/payments"))
            .Select(payment => payment.Items("evidence").Single(paid => paid.Text("start") == Start(24)))
            .ToList();

        Assert.Equal([2.25, 2.875], asSettled.Take(2).Select(paid => paid.Items("points")[0].Number("actualKwh")));
        Assert.Equal(10, asSettled[2].Items("baselineDays").Count);
        await home.RefusedAsync(404, "meter-not-found", "GET", "meters/noisy/payments");
    }

    private async Task AssertThePayoutFileAddsUpAsync(ApiClient api)
    {
        var rows = (await api.TextAsync(RouteOf(_statements[^1])))
            .Trim()
            .Split('\n')
            .Skip(1)
            .Select(row => row.Split(','))
            .ToList();

        Assert.Equal(
            _statements[^1].At("total").GetDecimal(),
            rows.Sum(row => decimal.Parse(row[6], CultureInfo.InvariantCulture))
        );
        Assert.Equal("'=steady", rows[0][1]);
    }

    private async Task AssertErasureLeavesOnlyAmountsAsync(TestService service)
    {
        await service.Api.OkAsync("DELETE", "meters/noisy");

        var last = await service.Api.GetAsync(RouteOf(_statements[^1]));
        Assert.Equal(
            _statements[^1].Items("lines").Sum(line => line.Number("amount")),
            last.Items("lines").Sum(line => line.Number("amount")),
            6
        );
        Assert.DoesNotContain("noisy", $"{last}{await service.Api.GetAsync("programs/winter/enrolments")}");
        Assert.Null(await service.Get<StatementStore>().EvidenceAsync(last.Text("id"), "noisy", default));
        Assert.Empty((await service.Api.PostAsync("programs/winter/statements", Days(63, 77))).Items("lines"));
    }
}
