using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>A clock that some members keep. Empty text is "not stated".</summary>
/// <param name="Phase">The seconds past the UTC hour at which their hours start.</param>
internal readonly record struct MemberClock(string TimeZone, string Holidays, int Phase);

/// <summary>A group's members, counted by how far their readings reach, their clock and their weather.</summary>
internal sealed class Roster
{
    private readonly Multiset<MemberStanding> _members = new();
    private readonly Multiset<MemberClock> _clocks = new();

    /// <summary>The groups whose own weather the members have; empty text for the fleet's.</summary>
    private readonly Multiset<string> _weatherSources = new();

    private readonly Multiset<Place> _places = new();

    public bool IsEmpty => _members.Counts.Count == 0;

    /// <summary>The members whose readings are in the total.</summary>
    public int Reporting => _members.Count(member => member.HasReadings && member.IsSummed);

    /// <summary>The seconds past the UTC hour at which most members' hours start.</summary>
    public int Phase => CommonestClock().Phase;

    public bool HasSeveralPhases => _clocks.Values.DistinctBy(clock => clock.Phase).Skip(1).Any();

    /// <summary>The group whose own weather most members have; null for the fleet's.</summary>
    public string? WeatherSource =>
        _weatherSources
            .Counts.OrderByDescending(source => source.Value)
            .ThenBy(source => source.Key, StringComparer.Ordinal)
            .Select(source => NullIfEmpty(source.Key))
            .FirstOrDefault();

    /// <summary>The point of the grid that most members are near; null if none has a place.</summary>
    public Place? Place =>
        _places
            .Counts.OrderByDescending(place => place.Value)
            .ThenBy(place => (place.Key.Latitude, place.Key.Longitude))
            .Select(place => (Place?)place.Key)
            .FirstOrDefault();

    /// <summary>The UTC hour in which the newest readings end; null where nobody has any.</summary>
    public long? NewestHour => NewestAmong(_members.Values);

    /// <summary>Stray hours set the newest only where there is nothing else, so that they silence nobody.</summary>
    public static long? NewestAmong(IEnumerable<MemberStanding> members) =>
        members.Where(member => member.IsEstablished).Max(member => (long?)member.Hour)
        ?? members.Where(member => member.HasReadings).Max(member => (long?)member.Hour);

    public void Add(MemberStanding standing, MeterHistory history)
    {
        _members.Add(standing);
        if (!standing.IsSilent)
        {
            var meter = history.Meter;
            _clocks.Add(new MemberClock(meter.TimeZone ?? "", meter.Holidays ?? "", UtcHours.Phase(history.Origin)));
            _weatherSources.Add(history.Weather.Group ?? "");
            if (history.Weather.Place is { } place)
            {
                _places.Add(place);
            }
        }
    }

    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(Roster other, int sign)
    {
        _members.Add(other._members, sign);
        _clocks.Add(other._clocks, sign);
        _weatherSources.Add(other._weatherSources, sign);
        _places.Add(other._places, sign);
    }

    public void Clear()
    {
        _members.Clear();
        _clocks.Clear();
        _weatherSources.Clear();
        _places.Clear();
    }

    /// <summary>Adds another roster's members as ones that have left the total.</summary>
    public void AddAsSilent(Roster other)
    {
        foreach (var (standing, count) in other._members.Counts)
        {
            _members.Add(standing with { IsSilent = true }, count);
        }
    }

    /// <summary>False where some member must leave or rejoin the total, given its group's newest readings.</summary>
    public bool IsSilenceUpToDate(long newestHour, SilenceRule silence) =>
        _members.Values.All(member => member.HoldsAgainst(newestHour, silence));

    /// <summary>
    /// The latest UTC hour that half of the counted members have reached; null where none has readings.
    /// </summary>
    public long? OriginHour()
    {
        var reporting = _members.Counts.Where(each => each.Key is { HasReadings: true, IsSilent: false }).ToList();

        // A meter that was replaced stops reporting, and must not hold its group back.
        var newest = NewestHour;
        var inService = reporting.FindAll(each => !(each.Key.ActiveTo <= newest));
        var counted = inService.Count > 0 ? inService : reporting;

        var total = counted.Sum(each => each.Value);
        var reached = 0;
        foreach (var (member, count) in counted.OrderByDescending(each => each.Key.Hour))
        {
            reached += count;
            if (2 * reached >= total)
            {
                return member.Hour;
            }
        }

        return null;
    }

    /// <param name="originHour">Null where no member has readings.</param>
    public MemberCounts CountAt(long? originHour)
    {
        bool IsInactive(MemberStanding member) => originHour is { } origin && !member.IsActiveAt(origin);
        bool IsCounted(MemberStanding member) => !member.IsSilent && !IsInactive(member);
        bool IsMissing(MemberStanding member) => !member.HasReadings || member.Hour < originHour - UtcHours.Week;
        bool IsLate(MemberStanding member) => !IsMissing(member) && member.Hour < originHour;

        return new MemberCounts(
            Total: _members.Count(_ => true),
            Late: _members.Count(member => IsCounted(member) && IsLate(member)),
            Missing: _members.Count(member => IsCounted(member) && IsMissing(member)),
            New: _members.Count(member => IsCounted(member) && member.IsNew),
            Silent: _members.Count(member => member.IsSilent && !IsInactive(member)),
            Inactive: _members.Count(IsInactive)
        );
    }

    /// <summary>The zone and holidays that most members have, under a group's id.</summary>
    public MeterInfo ClockOf(string group)
    {
        var clock = CommonestClock();
        return new MeterInfo(group, TimeZone: NullIfEmpty(clock.TimeZone), Holidays: NullIfEmpty(clock.Holidays));
    }

    public void Write(BinaryWriter writer)
    {
        _members.Write(writer, member => member.Write(writer));
        _clocks.Write(writer, clock =>
        {
            writer.Write(clock.TimeZone);
            writer.Write(clock.Holidays);
            writer.Write7BitEncodedInt(clock.Phase);
        });
        _weatherSources.Write(writer, writer.Write);
        _places.Write(writer, place =>
        {
            writer.Write(place.Latitude);
            writer.Write(place.Longitude);
        });
    }

    /// <summary>Adds what <see cref="Write"/> wrote.</summary>
    public void AddFrom(BinaryReader reader)
    {
        _members.AddFrom(reader, () => MemberStanding.Read(reader));
        _clocks.AddFrom(reader, () =>
            new MemberClock(reader.ReadString(), reader.ReadString(), reader.Read7BitEncodedInt())
        );
        _weatherSources.AddFrom(reader, reader.ReadString);
        _places.AddFrom(reader, () => new Place(reader.ReadDouble(), reader.ReadDouble()));
    }

    private static string? NullIfEmpty(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private MemberClock CommonestClock() =>
        _clocks
            .Counts.OrderByDescending(clock => clock.Value)
            .ThenBy(clock => clock.Key.TimeZone, StringComparer.Ordinal)
            .ThenBy(clock => clock.Key.Holidays, StringComparer.Ordinal)
            .ThenBy(clock => clock.Key.Phase)
            .Select(clock => clock.Key)
            .FirstOrDefault();
}
