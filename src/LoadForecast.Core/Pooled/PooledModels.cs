using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>The pooled models that serve. Immutable, and safe to share between threads.</summary>
internal sealed class PooledModels(IEnumerable<PooledModel> models)
{
    public static PooledModels None { get; } = new([]);

    public IReadOnlyList<PooledModel> All { get; } = [.. models.OrderBy(model => model.Name, StringComparer.Ordinal)];

    /// <summary>The model of the meter's segment, else the model of every meter.</summary>
    public PooledModel? Find(string name, MeterInfo meter) =>
        All.FirstOrDefault(model => model.Name == name && model.Segment == meter.Segment)
        ?? All.FirstOrDefault(model => model.Name == name && model.Segment is null);

    public IPointModel? PaperNetworkFor(MeterInfo meter) =>
        Find(ModelNames.LstmPaper, meter) is { Weights: { } weights } ? new PaperNetwork(weights) : null;

    /// <summary>The pooled models that a blend for <paramref name="asked"/> can draw on, bound to a window.</summary>
    public List<Member> MembersFor(string asked, LoadWindow window)
    {
        FeatureRows? features = null;
        return
        [
            .. ModelNames
                .PooledFor(asked)
                .Where(name => name != ModelNames.LstmPaper)
                .Select(name => Find(name, window.History.Meter))
                .OfType<PooledModel>()
                .Where(model => model.Name == asked || model.Hours >= PooledSample.EnoughHours)
                .Select(model => new Member(model.Name, model.For(features ??= new FeatureRows(window)))),
        ];
    }

    /// <summary>The forecast of a meter that has no readings: its segment's profile, else the fleet's; null where there is neither.</summary>
    /// <param name="origin">The start of an hour, in Unix seconds.</param>
    public MeterForecast? ForecastWithoutReadings(MeterInfo meter, long origin, int hours = Forecaster.MostHours)
    {
        var profiles = All.SelectMany(model => model.Profiles).ToArray();
        if (
            (
                Array.Find(profiles, profile => profile.Segment == meter.Segment)
                ?? Array.Find(profiles, profile => profile.Segment is null)
            )
            is not { } found
        )
        {
            return null;
        }

        var source = found.Segment is null ? "across the fleet" : "in its segment";
        return new MeterForecast(
            origin,
            ModelNames.SegmentProfile,
            [.. LocalCalendar.For(meter).Hours(origin, hours).Select(hour => found.Slots[hour.Slot])],
            [
                new Note(
                    "no-readings",
                    $"The meter has no readings: this is the recent load of {found.Meters} meters {source}."
                ),
            ]
        );
    }
}
