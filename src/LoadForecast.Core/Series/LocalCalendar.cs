using System.Collections.Concurrent;
using NodaTime;
using PublicHoliday;

namespace LoadForecast.Core.Series;

/// <summary>An instant as a meter's clock and calendar see it.</summary>
/// <param name="Day">The local date, in days since 1970-01-01.</param>
/// <param name="Hour">0 to 23.</param>
/// <param name="Weekday">0 for Monday to 6 for Sunday.</param>
internal readonly record struct LocalHour(int Day, byte Hour, byte Weekday, bool IsHoliday)
{
    /// <summary>The number of values of <see cref="Slot"/>.</summary>
    public const int Slots = 48;

    public const byte Sunday = 6;

    public bool IsWeekend => Weekday >= 5;

    public bool IsWorkingDay => Weekday < 5 && !IsHoliday;

    /// <summary>The hour on a working day; 24 more on any other day.</summary>
    public int Slot => IsWorkingDay ? Hour : Hour + 24;

    /// <summary>The time of year in radians, from 0 on 1 January.</summary>
    public double YearAngle => 2 * Math.PI * Day / 365.2425;
}

/// <summary>A time zone and a country's public holidays. Safe to share between threads.</summary>
internal sealed class LocalCalendar
{
    private static readonly ConcurrentDictionary<(string?, string?), LocalCalendar> Known = new();
    private static readonly int EpochDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private readonly PublicHolidayCountryCode? _country;
    private readonly ConcurrentDictionary<int, HashSet<int>> _holidaysByYear = new();

    private LocalCalendar(MeterInfo meter)
    {
        Zone = meter.Zone();
        Daylight = meter.TimeZone is null ? null : Daylight.In(Zone.Id);
        _country = Country(meter.Holidays);
    }

    /// <summary>The ISO 3166 codes whose public holidays are known.</summary>
    public static IReadOnlyList<string> HolidayCountries { get; } =
    [
        .. Enum.GetNames<PublicHolidayCountryCode>()
            .Select(code => code.ToUpperInvariant())
            .Order(StringComparer.Ordinal),
    ];

    public DateTimeZone Zone { get; }

    /// <summary>Null where the zone is no place.</summary>
    public Daylight? Daylight { get; }

    public static bool HasHolidaysFor(string countryCode) => Country(countryCode) is not null;

    /// <summary>The meter's calendar; it has no holidays where the country is not stated or not known.</summary>
    public static LocalCalendar For(MeterInfo meter) =>
        Known.GetOrAdd((meter.TimeZone, meter.Holidays), _ => new LocalCalendar(meter));

    public int OffsetSeconds(long time) => Zone.GetUtcOffset(Instant.FromUnixTimeSeconds(time)).Seconds;

    public LocalHour At(long time) => Hours(time, 1)[0];

    /// <summary>The calendar of consecutive hours, the first of which starts at <paramref name="start"/>.</summary>
    public LocalHour[] Hours(long start, int count)
    {
        var hours = new LocalHour[count];
        long offsetEnd = long.MinValue;
        long offset = 0;
        for (var i = 0; i < count; )
        {
            var time = start + ((long)i * UnixTime.Hour);
            if (time >= offsetEnd)
            {
                var interval = Zone.GetZoneInterval(
                    Instant.FromUnixTimeSeconds(Math.Min(time, Instant.MaxValue.ToUnixTimeSeconds()))
                );
                offset = interval.WallOffset.Seconds;
                offsetEnd = interval.HasEnd ? interval.End.ToUnixTimeSeconds() : long.MaxValue;
            }

            var day = (int)Math.Floor((time + offset) / (double)UnixTime.Day);
            var weekday = (byte)((((day + 3) % 7) + 7) % 7);
            var isHoliday = IsHoliday(day);

            // The hours run on until midnight, or until the clock changes.
            var hour = (byte)((time + offset - ((long)day * UnixTime.Day)) / UnixTime.Hour);
            do
            {
                hours[i++] = new LocalHour(day, hour++, weekday, isHoliday);
                time += UnixTime.Hour;
            } while (hour < 24 && time < offsetEnd && i < count);
        }

        return hours;
    }

    private static PublicHolidayCountryCode? Country(string? code) =>
        code is [_, _]
        && code.All(char.IsAsciiLetter)
        && Enum.TryParse<PublicHolidayCountryCode>(
            code.Equals("UK", StringComparison.OrdinalIgnoreCase) ? "GB" : code,
            ignoreCase: true,
            out var found
        )
            ? found
            : null;

    private bool IsHoliday(int day)
    {
        // The library's rules are those of recent decades, and its Islamic calendar ends in 2077; 1970 to 2074 is asked
        // of it.
        if (_country is not { } code || day is < 0 or > 38_000)
        {
            return false;
        }

        return _holidaysByYear
            .GetOrAdd(
                DateOnly.FromDayNumber(day + EpochDay).Year,
                static (year, code) =>
                    [
                        .. PublicHolidayFactory
                            .GetPublicHolidayForCountry(code)
                            .PublicHolidays(year)
                            .Select(date => DateOnly.FromDateTime(date).DayNumber - EpochDay),
                    ],
                code
            )
            .Contains(day);
    }
}
