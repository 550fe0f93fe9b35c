using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>
/// Says which intervals of a meter count for an event. An interval that several events touch is credited to one: to an
/// event of a programme before any other, then to the one that was created first, then to the one that starts first.
/// </summary>
internal sealed class Credit
{
    private static readonly Note Inactive = new(
        "not-active",
        "The meter was not in service for all of the event. Only the intervals in which it was are counted."
    );

    private static readonly Note Elsewhere = new(
        "credited-elsewhere",
        "Another event touches some of the same intervals of this meter, and is credited with them. Here they count as zero."
    );

    private readonly bool[] _isActive;
    private readonly bool[] _isOwn;

    /// <param name="eventId">Tells the event from others of the same period; null if it is not stored.</param>
    public Credit(MeterLoad load, Period period, string? eventId, Intervals intervals)
    {
        var rivals = load
            .Calls.Where(call => call.Overlaps(intervals.Start, intervals.End) && CanBeCredited(load, call))
            .OrderBy(call => call.Source?.Program is null)
            .ThenBy(call => call.Source?.Created)
            .ToList();
        bool IsThis(DemandEvent call) => eventId is null ? Period.Of(call) == period : call.Source?.EventId == eventId;

        var ahead = rivals.Take(rivals.FindIndex(IsThis)).ToList();
        Period[] spans =
        [
            .. Enumerable
                .Range(0, intervals.Count)
                .Select(at => new Period(intervals.StartOf(at), intervals.StartOf(at + 1))),
        ];
        _isActive = Array.ConvertAll(spans, load.IsActiveThrough);
        _isOwn = Array.ConvertAll(spans, span => !ahead.Exists(call => call.Overlaps(span.Start, span.End)));
    }

    public bool CountsAny => Enumerable.Range(0, _isOwn.Length).Any(Counts);

    public bool Counts(int interval) => _isActive[interval] && _isOwn[interval];

    public IEnumerable<Note> Notes()
    {
        if (_isActive.Contains(false))
        {
            yield return Inactive;
        }

        if (_isOwn.Contains(false))
        {
            yield return Elsewhere;
        }
    }

    private static bool CanBeCredited(MeterLoad load, DemandEvent call) =>
        Period.Of(call).Hours <= Period.MostHours && (call.MeterId is not null || load.Meter.IsActiveAt(call.Start));
}
