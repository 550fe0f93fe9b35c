using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Functions.Meters;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>Stores files of meters and of weather, and queues the forecasts that they may change.</summary>
internal sealed class ContextImport(
    Fleet fleet,
    WeatherStore weather,
    GroupSpellings spellings,
    ForecastQueue forecastQueue
)
{
    public async Task<UploadRecord> ImportMetersAsync(UploadedFile source, MetersFile read, CancellationToken cancel)
    {
        var spelling = await spellings.OfAsync(read.Meters.SelectMany(meter => meter.GroupsEver()), cancel);
        var file = read with
        {
            Meters = [.. read.Meters.Select(meter => meter with { Group = spelling.Of(meter.Group) })],
        };
        var fields = Enum.GetValues<MeterField>()
            .Where(field => file.Columns.HasFlag(Enum.Parse<MeterColumns>(field.ToString())))
            .ToList();
        var stated = file.Meters.ToDictionary(
            meter => meter.Id,
            meter => MeterAttributes.Of(meter).IntersectBy(fields, pair => pair.Key).ToDictionary()
        );
        var moved = file.Meters.Where(meter => meter.Memberships is not null).ToList();
        foreach (var meter in moved)
        {
            // Until its first dated move a meter has the group of its undated row, or else stays where it is.
            stated[meter.Id].Remove(MeterField.Group);
            if (meter.Memberships![0].Group is { } first)
            {
                stated[meter.Id][MeterField.Group] = spelling.Of(first);
            }
        }

        var objection = file.Meters.Where(meter => AttributeRules.Problem(MeterField.Model, meter.Model) is not null)
            .Select(meter => new UploadNote(
                "unknown-model",
                $"Meter '{meter.Id}': {AttributeRules.Problem(MeterField.Model, meter.Model)}",
                Column: "model",
                Found: meter.Model
            ))
            .FirstOrDefault()
            ?? await source.ForeignMeterAsync(fleet, stated.Keys, cancel)
            ?? source.ForeignGroup(fields.Contains(MeterField.Group) ? file.Meters.Select(meter => meter.Group) : [])
            ?? source.ForeignGroup(moved.Count > 0 ? [MeterInfo.AllGroup] : []);
        if (objection is not null)
        {
            return source.Upload.Rejected(objection);
        }

        var cohorts = await fleet.DescribeAsync(
            stated,
            source.Upload.Stamp(),
            meter => source.MayWriteTo(meter?.Info().Group),
            cancel
        );
        await StateMovesAsync(moved, spelling.Of, source.Upload.Stamp(), cancel);
        await forecastQueue.EnqueueAsync(cohorts, cancel);
        var unknownHolidays = file
            .Meters.Select(meter => AttributeRules.Problem(MeterField.Holidays, meter.Holidays))
            .OfType<string>()
            .Take(1);
        return source.Ingested(
            new UploadSummary(file.Format, stated.Count, stated.Count),
            [.. file.Warnings, .. unknownHolidays.Select(problem => new FileWarning("unknown-holidays", problem))]
        );
    }

    public async Task<UploadRecord> ImportWeatherAsync(UploadedFile source, WeatherFile file, CancellationToken cancel)
    {
        var spelling = await spellings.OfAsync(file.Readings.Select(row => row.Group), cancel);
        var rows = file
            .Readings.Select(row =>
                row with
                {
                    Group = row.Group == MeterInfo.AllGroup ? null : spelling.Of(row.Group),
                }
            )
            .ToList();
        if (source.ForeignGroup(rows.Select(row => row.Group)) is { } objection)
        {
            return source.Upload.Rejected(objection);
        }

        await weather.MergeAsync(rows, source.Upload.Stamp(), cancel);
        await forecastQueue.EnqueueAsync(rows.Select(row => row.Group ?? MeterInfo.AllGroup), [], cancel);
        return source.Ingested(UploadSummary.OfTimes(file.Format, [.. rows.Select(row => row.Time)]), file.Warnings);
    }

    /// <summary>Each meter's first dated move, then each one's second, and so on, with stamps in that order.</summary>
    private async Task StateMovesAsync(
        List<MeterInfo> moved,
        Func<string?, string?> spell,
        long stamp,
        CancellationToken cancel
    )
    {
        var moves = moved.SelectMany(meter =>
            meter.DatedMoves().Select((move, place) => (meter.Id, Move: move, Turn: place + 1))
        );
        foreach (var turn in moves.GroupBy(each => each.Turn))
        {
            var stated = turn.ToDictionary(
                each => each.Id,
                each => new Dictionary<MeterField, string?>
                {
                    [MeterField.Group] = spell(each.Move.Group),
                    [MeterField.ValidFrom] = UnixTime.Format(each.Move.Since),
                }
            );
            await fleet.DescribeAsync(stated, stamp + turn.Key, meter => meter is not null, cancel);
        }
    }
}
