using System.Text;
using LoadForecast.Core;
using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.LongTerm;

/// <summary>Gives the months ahead of a meter or a group, and works them out again only when their inputs have changed much.</summary>
internal sealed class KeptOutlooks(
    OutlookStore store,
    LongTermReader reader,
    WeatherStore weather,
    WantedPlaces places,
    WorkLedger ledger,
    Fleet fleet,
    TimeProvider clock
)
{
    /// <summary>So many reach the end of the next winter and the next summer, from any date.</summary>
    public const int UsualMonths = 16;

    // Newer readings renew an outlook once they reach this far beyond its origin.
    public const long GroupLife = 7 * UnixTime.Day;
    private const long MeterLife = UnixTime.Day;

    /// <summary>The weather of so many of a group's subgroups and places is watched.</summary>
    private const int MostSites = 5;

    private const int DigestDigits = 16;

    /// <summary>A request that finds an outlook up to date writes nothing, unless its last check is older than this.</summary>
    private static readonly TimeSpan CheckNotedAfter = TimeSpan.FromMinutes(1);

    public static string RatingsOf(GroupInfo? group) =>
        RowKeys.Hash(
            Encoding.UTF8.GetString(
                Document.Json(Enumerable.Range(1, 12).Select(month => group?.RatingIn(month)).ToArray())
            ),
            DigestDigits
        );

    /// <returns>Null where under a day was read.</returns>
    public async Task<Outlook?> OfAsync(LongTermSource source, int months, Quantity quantity, CancellationToken cancel)
    {
        await WantYearsOfWeatherAsync(source, cancel);
        var inputs = await InputsOfAsync(source, cancel);
        var kept = await store.FindAsync(source.Kind, source.Id, quantity, cancel);
        var now = clock.GetUtcNow();
        if (kept is null || !StillServes(kept, inputs, source.Kind) || kept.Outlook?.Months.Count < months)
        {
            var outlook = await WorkOutAsync(
                source,
                months > UsualMonths ? Months.Most : UsualMonths,
                quantity,
                cancel
            );
            kept = new KeptOutlook(source.Id, inputs, outlook, now) { Ratings = RatingsOf(source.Rated) };
            await SaveAsync(source, quantity, kept, cancel);
        }
        else if (now - kept.CheckedAt > CheckNotedAfter)
        {
            await SaveAsync(source, quantity, kept with { CheckedAt = now }, cancel);
        }

        return kept.Outlook?.Take(months);
    }

    public async Task WantYearsOfWeatherAsync(LongTermSource source, CancellationToken cancel)
    {
        var sample = LongTermReader.SampleOf(source).ConvertAll(meter => meter.Record);
        if (await places.NoteAsync(sample, cancel, WeatherYears.FetchedYears))
        {
            await ledger.EnqueueAsync(WorkKey.Weather, cancel);
        }
    }

    /// <summary>Readings that changed without moving the origin were a correction, and always count.</summary>
    private static bool StillServes(KeptOutlook kept, OutlookInputs now, OutlookKind kind)
    {
        var newSeconds = now.Origin - kept.Inputs.Origin;
        var life = kind == OutlookKind.Meter ? MeterLife : GroupLife;
        var isSameMonth = now.Origin < kept.Outlook?.Months[0].End.ToUnixTimeSeconds();
        var hasFewNewReadings = newSeconds > 0 && newSeconds < life && isSameMonth;
        return kept.Inputs == now || (kept.Inputs.Setting == now.Setting && hasFewNewReadings);
    }

    private async Task SaveAsync(LongTermSource source, Quantity quantity, KeptOutlook kept, CancellationToken cancel)
    {
        await store.SaveAsync(source.Kind, quantity, kept, cancel);
        if (source.Kind == OutlookKind.Meter && await fleet.FindAsync(source.Id, cancel) is null)
        {
            // It was erased meanwhile.
            await store.DeleteAsync(source.Kind, source.Id, CancellationToken.None);
        }
    }

    private async Task<Outlook?> WorkOutAsync(
        LongTermSource source,
        int months,
        Quantity quantity,
        CancellationToken cancel
    ) =>
        await reader.SimulatorAsync(source, months, cancel) is { } simulator
            ? Outlooks.Of(simulator.Run(), months, quantity, source.Rated)
            : null;

    private async Task<OutlookInputs> InputsOfAsync(LongTermSource source, CancellationToken cancel)
    {
        // The weather of the last weeks is revised daily and hardly counts, so the span moves in steps of 32 days.
        const long Step = 32 * UnixTime.Day;
        var to = source.Origin - (source.Origin % Step) - UnixTime.Day;
        var from = Math.Max(0, to - LongTermReader.WeatherSeconds);
        var infos = source.Meters.ConvertAll(meter => meter.Record.Info());
        var sited = infos.DistinctBy(meter => (meter.Group, meter.GridPlace(source.Tree))).Take(MostSites).ToList();
        var earlier = await weather.LoadAsync(sited, source.Tree, from, Math.Max(from, to), cancel);
        string[] setting =
        [
            RatingsOf(source.Rated),
            .. sited.Select(meter => earlier.Digest(meter, from, to)),
            .. source.Meters.Zip(infos, (meter, info) =>
                $"{info.Id} {info.TimeZone} {info.Holidays} {info.GridPlace(source.Tree)} {meter.Record.FirstStart()} {meter.Record.Deletions?.Length}"
            ),
        ];
        return new OutlookInputs(
            source.Origin,
            RowKeys.Hash(string.Join('\n', setting), DigestDigits),
            source.Meters.Sum(meter => meter.Record.Revision)
        );
    }
}
