using LoadForecast.Storage.Meters;
using NodaTime;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// Tells a file's reader what is stored of the meters that its upload may write to. Readers are synchronous and run on
/// a thread of their own, so this waits for storage.
/// </summary>
internal sealed class KnownMeters(UploadedFile source, Fleet fleet, CancellationToken cancel)
{
    /// <summary>A file that asks about so many meters probably holds their neighbours too.</summary>
    private const int FewestToReadCohorts = 4;

    private readonly Dictionary<string, MeterRecord?> _records = [];
    private int _lookups;

    public DateTimeZone? ZoneOf(string id) => Find(id)?.Info() is { TimeZone: not null } meter ? meter.Zone() : null;

    /// <summary>Whether the meter has readings, which show its interval.</summary>
    public bool HasInterval(string id) => Find(id)?.Months.Any(month => month.End > month.First) == true;

    private MeterRecord? Find(string id)
    {
        if (!_records.ContainsKey(id))
        {
            LoadAsync(id).GetAwaiter().GetResult();
        }

        return _records[id] is { } record && source.MayWriteTo(record.Info().Group) ? record : null;
    }

    private async Task LoadAsync(string id)
    {
        var meter = await fleet.FindAsync(id, cancel);
        _records[id] = meter?.Record;
        if (meter is not null && ++_lookups >= FewestToReadCohorts)
        {
            foreach (var neighbour in await meter.Cohort.MetersAsync(cancel))
            {
                _records.TryAdd(neighbour.Value.Id, neighbour.Value);
            }
        }
    }
}
