using LoadForecast.Core.Series;
using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>A file of series that are known ahead, such as prices.</summary>
/// <param name="Rows">One for each instant, input and meter or group, in order of time.</param>
internal sealed record InputsFile(IReadOnlyList<InputRow> Rows) : ContextFile
{
    private const double Largest = 1e12;

    public override int Count => Rows.DistinctBy(row => (row.Time, row.Target)).Count();

    public override IEnumerable<long> Times => Rows.Select(row => row.Time);

    public override IEnumerable<string> MeterIds => Rows.Select(row => row.MeterId).OfType<string>().Distinct();

    /// <summary>
    /// Reads the file. Times without an offset are in the option's zone, else their meter's, else UTC.
    /// </summary>
    public static ReadResult<InputsFile> Read(
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf = null
    ) => Read(stream, options, FileKind.Inputs, InputsGuess.Of, rows => Read(rows, options, zoneOf));

    private static InputsFile Read(FieldRows rows, ReadOptions options, Func<string, DateTimeZone?>? zoneOf)
    {
        var inputs = InputsOf(rows);
        var times = new EventTimes(rows, rows.Mapping.Time!, options, zoneOf);

        var read = new Dictionary<(long, string, InputTarget), InputRow>();
        while (rows.MoveNext())
        {
            if (!times.TryRead(hasStrategy: false))
            {
                continue;
            }

            rows.Accept();
            var (meterId, groupName) = rows.Target(options.MeterId);
            var time = times.PlaceStart(meterId);
            WarnIfDamaged(meterId, rows.Warnings);
            foreach (var (name, field) in inputs)
            {
                Add(read, new InputRow(time, name, ValueOf(name, field), meterId, groupName), rows);
            }
        }

        // A column that is blank for one meter or group throughout says nothing about it.
        var given = read
            .Values.Where(row => !double.IsNaN(row.Value))
            .Select(row => (row.Name, row.Target))
            .ToHashSet();
        return given.Count > 0
            ? new([.. read.Values.Where(row => given.Contains((row.Name, row.Target))).OrderBy(row => row.Time)])
            : throw new RefusalException(RefusalCode.Empty, "The file holds no value of any input.");
    }

    private static List<(string Name, MappedField Field)> InputsOf(FieldRows rows)
    {
        var inputs = (
            from field in rows.Mapping.Fields!.Keys
            let name = FileKind.InputNamedBy(field)
            where name is not null
            select (Identifier.Require(name, 1, name), rows[field])
        ).ToList();
        Limits.Check(inputs.Count, Inputs.MostNames, "inputs");
        return inputs;
    }

    private static double ValueOf(string name, MappedField field)
    {
        var value = field.Number(-Largest, Largest, "a number, or a blank") ?? double.NaN;
        return name != Inputs.Closed || value is 0 or 1 or double.NaN
            ? value
            : throw field.Refuse(RefusalCode.BadValue, "0 or 1");
    }

    private static void Add(Dictionary<(long, string, InputTarget), InputRow> read, InputRow row, FieldRows rows)
    {
        var key = (row.Time, row.Name, row.Target);
        if (read.TryGetValue(key, out var earlier) && !earlier.Value.Equals(row.Value))
        {
            rows.Warnings.Add(
                WarningCode.Conflict,
                $"Line {rows.Row.Line} gives an input at {UnixTime.Format(row.Time)} again, differently; the later row was kept."
            );
        }

        read[key] = row;
        Limits.Check(read.Count, Limits.ContextRows, "values");
    }
}
