using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>The pooled models that are in use. Immutable, and safe to share between threads.</summary>
internal sealed class PooledModels(IEnumerable<PooledModel> models)
{
    public static PooledModels None { get; } = new([]);

    public IReadOnlyList<PooledModel> All { get; } = [.. models.OrderBy(model => model.Name, StringComparer.Ordinal)];

    /// <summary>The model of the meter's segment, else the model of every meter.</summary>
    public PooledModel? Find(string name, MeterInfo meter) =>
        All.FirstOrDefault(model => model.Name == name && model.Segment == meter.Segment)
        ?? All.FirstOrDefault(model => model.Name == name && model.Segment is null);

    /// <summary>The newest regression of a group's total, else that of the fleet's; null if there is neither.</summary>
    public TotalRegression? TotalFor(string group)
    {
        var totals = All.SelectMany(model => model.Totals).OrderByDescending(total => total.End).ToList();
        return totals.Find(total => total.Group == group) ?? totals.Find(total => total.Group is null);
    }

    /// <summary>The profile of a meter's segment, else the fleet's, as its forecast; null if there is neither.
    /// </summary>
    /// <param name="origin">The start of an hour, in Unix seconds.</param>
    public MeterForecast? ForecastWithoutReadings(MeterInfo meter, long origin, int hours = LoadWindow.Horizon)
    {
        var profiles = All.SelectMany(model => model.Profiles).ToArray();
        var ofSegment = Array.Find(profiles, profile => profile.Segment == meter.Segment);
        var found = ofSegment ?? Array.Find(profiles, profile => profile.Segment is null);
        if (found is null)
        {
            return null;
        }

        var source = found.Segment is null ? "across the fleet" : "in its segment";
        var note = new Note(
            "no-readings",
            $"The meter has no readings: this is the recent load of {found.Meters} meters {source}."
        );
        var calendar = LocalCalendar.For(meter).Hours(origin, hours);
        var estimates = Array.ConvertAll(calendar, hour => found.Slots[hour.Slot]);
        return new MeterForecast(origin, ModelNames.SegmentProfile, estimates, [note]);
    }
}
