using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>Some months of one meter's readings while they are being changed.</summary>
internal sealed class MeterMonths
{
    private readonly Dictionary<int, ReadingMonth> _before = [];
    private readonly SortedDictionary<int, ReadingMonth> _after = [];
    private readonly HashSet<int> _notLoaded = [];

    /// <param name="rows">Rows of readings, among them those of the months to load.</param>
    public MeterMonths(MeterRecord meter, IReadOnlyDictionary<(string Id, int Month), Row> rows)
    {
        Meter = meter;
        foreach (var month in meter.Months.Select(summary => summary.Month))
        {
            if (rows.TryGetValue((meter.Id, month), out var row))
            {
                _before[month] = ReadingMonth.Decode(row.Data);
                _after[month] = _before[month];
            }
            else
            {
                _notLoaded.Add(month);
            }
        }
    }

    public MeterRecord Meter { get; }

    /// <summary>The months that are loaded or new, in order.</summary>
    public IReadOnlyDictionary<int, ReadingMonth> All => _after;

    public bool IsAtHand(int month) => !_notLoaded.Contains(month);

    public void Update(int month, Func<ReadingMonth, ReadingMonth> change) =>
        _after[month] = change(_after.GetValueOrDefault(month, ReadingMonth.Empty));

    public void UpdateAll(Func<ReadingMonth, ReadingMonth> change) =>
        _after.Keys.ToList().ForEach(month => Update(month, change));

    /// <summary>The rows to write, and the meter's own row as it must then be.</summary>
    public MeterChange ToChange(Stored<MeterRecord>? stored)
    {
        var summaries = Meter.Months.ToDictionary(summary => summary.Month);
        var rows = new List<(int Month, byte[]? Data)>();
        long? changedFrom = null;
        foreach (var (month, after) in _after)
        {
            var before = _before.GetValueOrDefault(month, ReadingMonth.Empty);
            if (after.IsEmpty)
            {
                summaries.Remove(month);
            }
            else
            {
                summaries[month] = after.Summary(month);
            }

            if (!ReferenceEquals(after, before) && !(after.IsEmpty && before.IsEmpty))
            {
                rows.Add((month, after.IsEmpty ? null : after.Encode()));
                changedFrom ??= after.Readings().FirstChange(before.Readings());
            }
        }

        var meter = Meter with { Months = [.. summaries.Values.OrderBy(summary => summary.Month)] };
        if (changedFrom is null && meter.ImportEnd() != Meter.ImportEnd())
        {
            changedFrom = meter.ImportEnd() ?? 0;
        }

        return new MeterChange(stored, changedFrom is { } from ? Revised(meter, from) : meter) { Months = rows };
    }

    /// <summary>A change to readings that the fit has seen, or a meter's first reading, calls for a new fit.</summary>
    private MeterRecord Revised(MeterRecord meter, long changedFrom)
    {
        var fit = meter.Fit;
        if (fit is not null && (changedFrom < fit.Origin || Meter.HistoryEnd() is null || meter.HistoryEnd() is null))
        {
            fit = fit with { Outdated = true };
        }

        return meter with
        {
            Revision = meter.Revision + 1,
            Fit = fit,
        };
    }
}
