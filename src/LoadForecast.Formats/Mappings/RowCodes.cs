using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Mappings;

/// <summary>What a row's codes say together. Rows of different codes in one direction add up.</summary>
/// <param name="Marks">The codes that mark values as missing or estimated, and the columns that each is about.</param>
internal sealed record RowCodes(Direction? Direction, string Part, List<(CodeMeaning Meaning, string[]? Of)> Marks)
{
    /// <returns>Null for a row to ignore.</returns>
    public static RowCodes? Of(RowReader row, Mapping mapping, MappedHeader header, IMappingGuide guide)
    {
        var said = new RowCodes(Direction: null, Part: "", Marks: []);
        MappedColumn? unknown = null;
        foreach (var codes in mapping.Codes ?? [])
        {
            var column = header.Find(codes.Column);
            var code = row[column.Index].ToString();
            switch (guide.MeaningOf(codes, code, column))
            {
                case CodeMeaning.Ignore:
                    return null;
                case CodeMeaning.Refuse:
                    unknown ??= column;
                    break;
                case (CodeMeaning.Missing or CodeMeaning.MissingIfZero or CodeMeaning.Estimated) and var mark:
                    said.Marks.Add((mark, codes.Of));
                    break;
                case (CodeMeaning.Import or CodeMeaning.Export) and var flow:
                    var direction = flow == CodeMeaning.Export ? Formats.Direction.Export : Formats.Direction.Import;
                    said = said with { Direction = direction, Part = $"{said.Part} {code}" };
                    break;
            }
        }

        return unknown is null ? said : throw Unknown(row, unknown);
    }

    public static RefusalException Unknown(RowReader row, MappedColumn column) =>
        column.Refuse(row, RefusalCode.BadValue, "one of the mapping's codes");

    /// <summary>Whether the codes say that this value stands for no reading.</summary>
    public bool MarkAsMissing(double value, MappedColumn column, MappedHeader header) =>
        Says(CodeMeaning.Missing, column, header) || (value == 0 && Says(CodeMeaning.MissingIfZero, column, header));

    public bool Says(CodeMeaning meaning, MappedColumn column, MappedHeader header)
    {
        foreach (var (said, columns) in Marks)
        {
            if (said == meaning && columns?.Select(header.Find).Contains(column) != false)
            {
                return true;
            }
        }

        return false;
    }
}
