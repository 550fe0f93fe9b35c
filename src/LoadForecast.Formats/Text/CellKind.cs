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

        var isTime = cell.ContainsAnyInRange('0', '9');
        Moment moment = default;
        isTime =
            isTime
            && (
                TimeText.TryParseEitherOrder(cell, out moment)
                || TimeText.TryParseRange(cell, DateOrder.Dmy, out moment, out _)
                || TimeText.TryParseRange(cell, DateOrder.Mdy, out moment, out _)
            );
        return !isTime ? CellKind.Text
            : !moment.HasDate ? CellKind.TimeOfDay
            : moment.HasTime ? CellKind.DateAndTime
            : CellKind.Date;
    }
}
