using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Json;

/// <summary>Makes a table of a JSON text, so that it is read as any other table is.</summary>
internal static class JsonTable
{
    /// <param name="statedPath">
    /// The records' path from a mapping. With it every column is given, under its path.
    /// </param>
    public static Table Of(Func<TextReader> open, string? statedPath)
    {
        var walk = new JsonWalk(open, statedPath);
        Survey(walk);
        var remarks = new List<FileWarning>();
        var records = statedPath is null ? JsonRecords.Choose(walk.Root, remarks) : Find(walk.Root, statedPath);
        var layout = new JsonColumns(records);
        var columns = statedPath is null
            ? Guessed(layout, records)
            : layout.All.ConvertAll(column => column with { Header = column.Path });
        if (statedPath is null)
        {
            RefuseIfMostlyAbsent(records);
        }

        var context = ContextOf(
            walk,
            records,
            [.. columns.Select(column => column.Shape), layout.SeriesStart, layout.Resolution, layout.Zone]
        );
        var hasHeader = statedPath is not null || layout.HasNames;
        return new Table("json", null, () => new JsonRows(walk, records, layout, columns, context, hasHeader))
        {
            Remarks = remarks,
            RecordsPath = records.Path,
            Paths = [.. columns.Select(column => column.Path)],
        };
    }

    private static List<JsonColumn> Guessed(JsonColumns layout, JsonShape records) =>
        layout.All.FindAll(column => column.Header is not null && (layout.HasNames || column.Shape?.Record == records));

    /// <summary>Each column of numbers may be a meter, whose blank cells take time but no bytes.</summary>
    private static void RefuseIfMostlyAbsent(JsonShape records)
    {
        var numbers = records.Values.FindAll(value => value.HoldsNumbers);
        var given = numbers.Sum(value => value.ValueCount);
        var absent = (records.Count * numbers.Count) - given;
        if (absent > Limits.FreelyAbsentJsonNumbers && absent > Limits.AbsentJsonNumberRatio * given)
        {
            throw Limits.Exceeded(
                "keys that a JSON record lacks for each number that it has; give the records the same keys",
                Limits.AbsentJsonNumberRatio
            );
        }
    }

    private static JsonShape Find(JsonShape root, string path) =>
        root.All.FirstOrDefault(shape => shape.IsRecord && shape.Path == path)
        ?? throw new RefusalException(
            RefusalCode.MissingColumn,
            $"The JSON has no records at '{Refusal.Excerpt(path)}', where the mapping expects them."
        );

    private static void Survey(JsonWalk walk)
    {
        foreach (var (kind, shape, text) in walk.Steps())
        {
            if (kind == JsonStepKind.Enter)
            {
                shape.Count++;
            }
            else if (kind == JsonStepKind.Value)
            {
                shape.Note(text);
            }
        }
    }

    /// <summary>
    /// The wanted values of the objects around the records, by the number of each object. They take a pass of their
    /// own, since an object may give them after its list.
    /// </summary>
    private static Dictionary<(JsonShape, long), string> ContextOf(
        JsonWalk walk,
        JsonShape records,
        HashSet<JsonShape?> wanted
    )
    {
        var context = new Dictionary<(JsonShape, long), string>();
        wanted.RemoveWhere(shape => shape is null || shape.Record == records);
        var numbers = records.Ancestors().ToDictionary(record => record, _ => 0L);
        var bytes = 0L;
        foreach (var (kind, shape, text) in wanted.Count > 0 ? walk.Steps() : [])
        {
            if (kind == JsonStepKind.Enter && numbers.TryGetValue(shape, out var number))
            {
                numbers[shape] = number + 1;
            }
            else if (kind == JsonStepKind.Value && wanted.Contains(shape))
            {
                context[(shape, numbers[shape.Record])] = text;
                bytes += 64 + (2 * text.Length);
                Limits.Check(bytes, Limits.BytesInMemory, "bytes of JSON values around the records");
            }
        }

        return context;
    }
}
