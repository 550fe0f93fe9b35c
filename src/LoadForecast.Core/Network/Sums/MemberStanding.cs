using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Sums;

/// <summary>All that a total needs to know of a member, besides its load. It does not name the meter.</summary>
/// <param name="Hour">
/// The UTC hour in which its readings end. For a member without readings, the hour around which its active span was
/// applied, or 0 if it has no span.
/// </param>
/// <param name="IsEstablished">Its last week has more hours than a mistyped date would leave.</param>
/// <param name="IsNew">Its readings span less than a week.</param>
/// <param name="IsSilent">It has left the total, by the <see cref="SilenceRule"/>.</param>
/// <param name="ActiveFrom">The first UTC hour in which it counts; null if that is long past.</param>
/// <param name="ActiveTo">The first in which it no longer does; null if that is far off.</param>
internal readonly record struct MemberStanding(
    long Hour,
    bool HasReadings,
    bool IsEstablished,
    bool IsNew,
    bool IsSilent,
    long? ActiveFrom,
    long? ActiveTo
)
{
    private const int MostStrayHours = 5;

    /// <summary>Its active span ended before any hour that is shown.</summary>
    public bool HasEnded => ActiveTo <= Hour - UtcHours.Week;

    public bool IsSummed => !IsSilent && !HasEnded;

    private bool HasSpan => ActiveFrom is not null || ActiveTo is not null;

    /// <summary>The member as its own readings show it, before it is compared with its group.</summary>
    public static MemberStanding Of(LoadWindow window, SilenceRule silence)
    {
        var history = window.History;
        var from = FirstHourFrom(history.Meter.ActiveFrom, history.Origin);
        var to = FirstHourFrom(history.Meter.ActiveTo, history.Origin);
        if (window.Observed == 0)
        {
            return new MemberStanding(0, HasReadings: false, IsEstablished: false, IsNew: false, false, from, to);
        }

        // Dates that cannot matter are dropped, so that most members of a large group have one standing.
        var hour = UtcHours.Of(history.Origin);
        return new MemberStanding(
            hour,
            HasReadings: true,
            IsEstablished: window.CountObserved(window.Length - UtcHours.Week, window.Length) > MostStrayHours,
            IsNew: history.Kwh.Length < UtcHours.Week,
            IsSilent: false,
            ActiveFrom: from <= hour - ReachHours(silence) ? null : from,
            ActiveTo: to >= hour + ReachHours(silence) ? null : to
        );
    }

    /// <summary>How far from its own <see cref="Hour"/> a member can be asked for its load.</summary>
    public static int ReachHours(SilenceRule silence) => silence.Hours + (2 * UtcHours.Week);

    public static MemberStanding Read(BinaryReader reader)
    {
        long? ReadOptional() => reader.ReadBoolean() ? reader.Read7BitEncodedInt64() : null;

        return new MemberStanding(
            Hour: reader.Read7BitEncodedInt64(),
            HasReadings: reader.ReadBoolean(),
            IsEstablished: reader.ReadBoolean(),
            IsNew: reader.ReadBoolean(),
            IsSilent: reader.ReadBoolean(),
            ActiveFrom: ReadOptional(),
            ActiveTo: ReadOptional()
        );
    }

    public bool IsActiveAt(long hour) => !(hour < ActiveFrom) && !(hour >= ActiveTo);

    /// <summary>The standing in a group whose newest readings end in an hour.</summary>
    public MemberStanding Against(long? newestHour, SilenceRule silence)
    {
        if (HasReadings)
        {
            return this with { IsSilent = silence.IsSilent(Hour, newestHour) };
        }

        return HasSpan ? this with { Hour = newestHour ?? 0 } : this;
    }

    /// <summary>Whether the load that was added for this standing is still right for the group.</summary>
    public bool HoldsAgainst(long newestHour, SilenceRule silence)
    {
        var isFarOff = silence.IsSilent(Hour, newestHour);
        return HasReadings ? IsSilent == isFarOff : !(HasSpan && isFarOff);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(Hour);
        writer.Write(HasReadings);
        writer.Write(IsEstablished);
        writer.Write(IsNew);
        writer.Write(IsSilent);
        foreach (var edge in (ReadOnlySpan<long?>)[ActiveFrom, ActiveTo])
        {
            writer.Write(edge is not null);
            if (edge is { } hour)
            {
                writer.Write7BitEncodedInt64(hour);
            }
        }
    }

    /// <summary>The UTC hour of the first of the meter's own hours that starts at or after an instant.</summary>
    private static long? FirstHourFrom(long? time, long origin) =>
        time is { } instant ? UtcHours.Of(instant - UtcHours.Phase(origin) + UnixTime.Hour - 1) : null;
}
