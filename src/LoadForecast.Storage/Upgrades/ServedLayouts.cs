using System.Buffers.Binary;
using System.Runtime.InteropServices;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Storage.Upgrades;

/// <summary>
/// Reads a served forecast in whichever layout it has. Those of format versions 1 and 2 stay as they are until a new
/// forecast replaces them, so that an upgrade need not rewrite the fleet.
/// </summary>
internal static class ServedLayouts
{
    /// <summary>
    /// The earlier layout begins with a length in four bytes, where the present one already has text.
    /// </summary>
    public static IssuedForecast ReadForecast(byte[] data) =>
        data is [_, _, _, 0, ..] ? EarlierForecast(data) : IssuedForecast.Decode(data);

    public static GroupForecast Read(this GroupRecord group)
    {
        if (group.Forecast is [GroupCodec.Layout, ..])
        {
            return GroupCodec.Decode(group.Forecast);
        }

        var served = group.OtherProperties?.GetValueOrDefault("issued");
        return EarlierGroup(group.Forecast, served is null ? [] : Document.Decode<ServedHour[]>(Document.Json(served)));
    }

    /// <summary>
    /// After the heading come each hour's mean, p10, p50 and p90 as float32: those of import, and then those of any
    /// export. The values of any shapes come last.
    /// </summary>
    private static IssuedForecast EarlierForecast(byte[] data)
    {
        var valuesAt = sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(data);
        var heading = Document.Decode<MeterHeading>(data[sizeof(int)..valuesAt]);
        var values = MemoryMarshal.Cast<byte, float>(data.AsSpan(valuesAt)).ToArray();
        Estimate[] hours =
        [
            .. values[..^heading.ShapeValues].Chunk(4).Select(hour => new Estimate(hour[0], hour[1], hour[2], hour[3])),
        ];
        var length = heading.HasExport ? hours.Length / 2 : hours.Length;
        var forecast = new MeterForecast(heading.Origin, heading.Model, hours[..length], heading.Notes)
        {
            Export = heading.HasExport ? hours[length..] : null,
            Shapes = HourShape.FromValues(heading.Parts, values[^heading.ShapeValues..]),
        };
        return new IssuedForecast(heading.Meter, forecast);
    }

    /// <param name="served">
    /// They did not say whom they were for, so they are taken to be for the present members.
    /// </param>
    private static GroupForecast EarlierGroup(byte[] data, IEnumerable<ServedHour> served)
    {
        var group = StoredBytes.Read<StoredGroup>(data);
        var phase = UtcHours.Phase(group.Forecast?.Origin ?? 0);
        var hours = served.ToDictionary(
            hour => hour.Start,
            hour => new Estimate(hour.Mean, hour.P10, hour.Mean, hour.P90)
        );
        var days = (group.IssuedDays ?? []).ToDictionary(
            day => (day.FirstHour * UnixTime.Hour) + phase,
            day => new BlendedDay(day.Summed, day.Direct, day.Blended, day.Width, day.WeekKwh)
        );
        PastForecast PastAt(long start) =>
            new(
                start,
                group.Members.Summed(),
                hours.TryGetValue(start, out var kwh) ? [kwh] : [],
                days.GetValueOrDefault(start)
            )
            {
                IsImportOnly = true,
            };

        var forecast = group.Forecast is { } made
            ? made with
            {
                Correlation = HourCorrelation.Of(group.RecentKwh),
                HasUncalibratedPeak = true,
            }
            : null;
        return new GroupForecast(group.Clock with { Id = group.Id }, group.Members, forecast)
        {
            AdjustableKwh = group.AdjustableKwh ?? [],
            LastWeek = new RecentLoad(group.RecentKwh, OrdinaryKwh: [], group.RecentExportKwh ?? []),
            Past = new([.. hours.Keys.Union(days.Keys).Order().Select(PastAt)]),
        };
    }

    /// <summary>What was forecast for an hour that had since been read.</summary>
    private readonly record struct ServedHour(long Start, float Mean, float P10, float P90);

    private sealed record MeterHeading(
        MeterInfo Meter,
        long Origin,
        string Model,
        Note[] Notes,
        bool HasExport = false,
        int Parts = 1,
        int ShapeValues = 0
    );

    private sealed record StoredGroup(
        string Id,
        MeterInfo Clock,
        MemberCounts Members,
        MeterForecast? Forecast,
        double[] RecentKwh,
        double[]? RecentExportKwh,
        double[]? AdjustableKwh,
        StoredDay[]? IssuedDays
    );

    private sealed record StoredDay(
        long FirstHour,
        float[] Summed,
        float[] Direct,
        float[] Blended,
        float Width,
        float WeekKwh
    );
}
