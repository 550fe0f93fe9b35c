namespace LoadForecast.Formats.Text;

internal enum CellKind
{
    Blank,
    Text,
    Number,
    Date,
    DateAndTime,
    TimeOfDay,
}

internal static class CellText
{
    public static CellKind KindOf(ReadOnlySpan<char> cell)
    {
        if (NumberText.IsMissing(cell))
        {
            return CellKind.Blank;
        }

        var number = cell;
        NumberText.SplitUnit(ref number);
        if (NumberText.IsNumber(number))
        {
            return CellKind.Number;
        }

        if (!cell.ContainsAnyInRange('0', '9'))
        {
            return CellKind.Text;
        }

        var isTime =
            TimeText.TryParseEitherOrder(cell, out var moment)
            || TimeText.TryParseRangeEitherOrder(cell, out moment, out _);
        return moment switch
        {
            _ when !isTime => CellKind.Text,
            { HasDate: false } => CellKind.TimeOfDay,
            { HasTime: true } => CellKind.DateAndTime,
            _ => CellKind.Date,
        };
    }
}
