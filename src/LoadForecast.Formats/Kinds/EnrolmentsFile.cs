using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>A meter's time in a demand-response programme.</summary>
/// <param name="Start">Unix seconds, included; null if it has no start.</param>
/// <param name="End">Unix seconds, excluded; null if it has no end.</param>
internal sealed record EnrolmentRow(string Program, string MeterId, long? Start, long? End);

/// <summary>A file of enrolments.</summary>
/// <param name="Rows">In the file's order, without exact repeats. A meter may have several in one programme.</param>
internal sealed record EnrolmentsFile(IReadOnlyList<EnrolmentRow> Rows) : ContextFile
{
    public override int Count => Rows.Count;

    public override IEnumerable<long> Times => Rows.Select(row => row.Start).OfType<long>();

    public override IEnumerable<string> MeterIds => Rows.Select(row => row.MeterId).Distinct();

    /// <summary>Reads the file. Times without an offset are in the option's zone, else their meter's, else UTC.</summary>
    public static ReadResult<EnrolmentsFile> Read(
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf = null
    ) => Read(stream, options, FileKind.Enrolments, FieldsGuess.OfEnrolments, rows => Read(rows, options, zoneOf));

    private static EnrolmentsFile Read(FieldRows rows, ReadOptions options, Func<string, DateTimeZone?>? zoneOf)
    {
        var enrolments = new List<EnrolmentRow>();
        while (rows.AcceptNext())
        {
            var program = rows["program"].RequireName("a programme's id");
            var meterId = rows["meter_id"].RequireName("a meter's id");
            DateTimeZone? Zone() => options.TimeZone ?? zoneOf?.Invoke(meterId);
            var start = rows["start"].Instant(Zone, rows.Warnings);
            var end = rows["end"].Instant(Zone, rows.Warnings);
            if (end <= start)
            {
                throw rows["end"].Refuse(RefusalCode.BadTime, "a time after the start");
            }

            WarnIfDamaged(meterId, rows.Warnings);
            enrolments.Add(new EnrolmentRow(program, meterId, start, end));
        }

        return enrolments.Count > 0
            ? new([.. enrolments.Distinct()])
            : throw new RefusalException(RefusalCode.Empty, "The file has a header but no enrolments.");
    }
}
