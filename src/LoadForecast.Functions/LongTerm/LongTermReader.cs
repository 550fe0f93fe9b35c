using System.Runtime.CompilerServices;
using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Forecasts;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.LongTerm;

/// <summary>Loads the years of readings and weather that a <see cref="Simulator"/> learns from.</summary>
internal sealed class LongTermReader(VisibleMeters meters, TotalsStore totals, ContextLoader contexts)
{
    public const long WeatherSeconds = WeatherYears.MostYears * 366L * UnixTime.Day;

    /// <summary>A larger group's past is scaled from so many of its customers.</summary>
    private const int MostCustomers = 300;

    private const int MetersAtOnce = 16;

    /// <summary>The members of a group, in order of id, among which seasons are looked for.</summary>
    private const int PeersSearched = 500;

    /// <returns>Null if the group has no meter with readings.</returns>
    public async Task<LongTermSource?> GroupAsync(string id, GroupTree tree, CancellationToken cancel)
    {
        if ((await totals.GroupAsync(id, cancel))?.Read().Forecast?.Origin is not { } origin)
        {
            return null;
        }

        var counted = await meters.CountedInAsync(Caller.Owner with { Network = tree }, id, origin, cancel);
        var read = counted.FindAll(meter =>
            meter.Record.HistoryEnd() is not null && meter.Record.Info().IsActiveAt(origin)
        );
        return read.Count == 0 ? null : new LongTermSource(OutlookKind.Group, id, id, read, tree);
    }

    /// <summary>Every head meter, and the customers up to their limit.</summary>
    public static List<PlacedMeter> SampleOf(LongTermSource source) =>
        [
            .. source.Meters.Where(meter => meter.Record.Info().IsHead),
            .. source
                .Meters.Where(meter => !meter.Record.Info().IsHead)
                .OrderBy(meter => RowKeys.Hash(meter.Record.Id, 8), StringComparer.Ordinal)
                .Take(MostCustomers),
        ];

    /// <summary>What must be said of the way in which a source was read.</summary>
    private static Note[] NotesOn(LongTermSource source) =>
        SampleOf(source).Count < source.Meters.Count
            ?
            [
                new(
                    "members-sampled",
                    $"The group's past is scaled from {MostCustomers} of its customers, which overstates its peaks a little."
                ),
            ]
            : [];

    /// <returns>Null where under a day was read.</returns>
    public async Task<Simulator?> SimulatorAsync(LongTermSource source, int months, CancellationToken cancel)
    {
        var history =
            source.Kind == OutlookKind.Meter
                ? await HistoryAsync(source.Meters[0], cancel)
                : await TotalAsync(source, cancel);
        if (history is null or { IsEmpty: true })
        {
            return null;
        }

        var shape = Simulator.HasEverySeason(history) ? null : await ShapeAsync(source, cancel);
        var simulator = Simulator.Of(history, LocalMonth.EndOf(history, months), () => shape);
        simulator?.Remarks.AddRange(NotesOn(source));
        return simulator;
    }

    public async Task<MeterHistory> HistoryAsync(PlacedMeter meter, CancellationToken cancel) =>
        await HistoriesAsync([meter], Simulator.HistoryDays, cancel).SingleAsync(cancel);

    private async Task<MeterHistory?> TotalAsync(LongTermSource source, CancellationToken cancel)
    {
        var customers = source.Meters.Count(meter => !meter.Record.Info().IsHead);
        var weight = Math.Max(1, (double)customers / MostCustomers);
        var median = source.Meters.First(meter => meter.Record.HistoryEnd() == source.Origin);
        var lastDay = await HistoriesAsync([median], days: 2, cancel).SingleAsync(cancel);
        var total = new PastTotal(source.Id, lastDay.IsEmpty ? source.Origin : lastDay.Origin);
        await foreach (var member in HistoriesAsync(SampleOf(source), Simulator.HistoryDays, cancel))
        {
            total.Add(member, member.Meter.IsHead ? 1 : weight);
        }

        return total.History();
    }

    private async Task<SeasonalShape?> ShapeAsync(LongTermSource source, CancellationToken cancel)
    {
        foreach (var group in source.Tree.Lineage(source.Group))
        {
            var peers = await meters
                .ListAsync(Caller.Owner with { Network = source.Tree }, group, cancel)
                .Take(PeersSearched)
                .Where(peer =>
                    peer.Record.FirstStart() is { } first
                    && SeasonalShape.SpansYear(first, peer.Record.HistoryEnd() ?? 0)
                )
                .Take(SeasonalShape.MostPeers)
                .ToListAsync(cancel);
            if (SeasonalShape.Of(await HistoriesAsync(peers, days: 366, cancel).ToListAsync(cancel)) is { } shape)
            {
                return shape;
            }
        }

        return null;
    }

    private async IAsyncEnumerable<MeterHistory> HistoriesAsync(
        List<PlacedMeter> placed,
        int days,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        if (placed.Count == 0)
        {
            yield break;
        }

        (long From, long To) SpanOf(MeterRecord meter) =>
            meter.HistoryEnd() is { } end ? (end - ((long)days * UnixTime.Day), end) : (0, 0);

        var context = await contexts.LoadAsync(placed.ConvertAll(meter => meter.Record), cancel, WeatherSeconds);
        foreach (var some in placed.GroupBy(meter => meter.Cohort.Number).SelectMany(same => same.Chunk(MetersAtOnce)))
        {
            var readingsOf = await some[0].Cohort.ReadingsAsync(some.Select(meter => meter.Record), SpanOf, cancel);
            foreach (var meter in some)
            {
                yield return context.HistoryOf(meter.Record, readingsOf(meter.Record));
            }
        }
    }
}
