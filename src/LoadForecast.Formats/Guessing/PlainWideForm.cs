using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>The contract's wide form: <c>timestamp</c>, then a column for each meter, whatever it is called.</summary>
internal static class PlainWideForm
{
    /// <summary>Whether the table has that form, and going by the words in its header would lose meters.</summary>
    public static bool OverrulesHeader(Sheet sheet, ReadOptions options)
    {
        if (options.Column is not null || !HasShape(sheet))
        {
            return false;
        }

        var trial = sheet.Under(sheet.Header);
        using var spool = new ValueSpool();
        try
        {
            var layout = new ReadingsLayout(trial, new ValueSink(options, spool), namesAreMeters: false);
            if (layout.IsWide)
            {
                return layout.Values.Count < sheet.Columns.Skip(1).Count(MayBeMeter);
            }

            var namesQuantities = layout.Values.Exists(column => column.Term.IsValue);
            return !namesQuantities && layout is { Id: null, Slots: null, Clock.IsPlain: true };
        }
        catch (RefusalException refused)
        {
            var isOverWords =
                refused.Refusal.Code is RefusalCode.MissingColumn or RefusalCode.AmbiguousColumn or RefusalCode.BadTime;
            return isOverWords && !trial.Columns.Exists(column => column.IsTaken && IdWords.Rank(column.Header) > 0);
        }
    }

    /// <summary>Takes the meters' columns, and clears their headers of all meaning but a unit.</summary>
    public static List<Column> TakeMeters(Sheet sheet, ValueSink sink)
    {
        var columns = sheet.Columns[1..];
        if (columns.Exists(IsGas))
        {
            sink.OmitGas();
        }

        var meters = columns.FindAll(MayBeMeter);
        if (meters.Count == 0)
        {
            throw new RefusalException(Refusal.OnlyGas);
        }

        foreach (var column in meters.Where(NamesQuantity))
        {
            sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                $"Column {column.Quoted} was read as a meter, like every column after "
                    + "timestamp. If it is none, take it out."
            );
        }

        foreach (var column in columns)
        {
            column.Term = Term.None with { Unit = column.Term.Unit };
            column.IsTaken = true;
        }

        return meters;
    }

    private static bool HasShape(Sheet sheet)
    {
        if (sheet.Columns is not [{ IsTimestamp: true }, _, ..])
        {
            return false;
        }

        var named = sheet.Columns[1..].FindAll(column => column.Header != "");
        var isWeather = named.TrueForAll(column =>
            SeriesNames.Weather.Contains(column.Header, StringComparer.OrdinalIgnoreCase)
        );
        return !isWeather && named.TrueForAll(column => column.Kind is CellKind.Number or CellKind.Blank);
    }

    private static bool MayBeMeter(Column column) => column.Header != "" && !IsGas(column);

    private static bool IsGas(Column column) => column.Term.IsExplained && column.Term.Has(Meaning.Fuel);

    private static bool NamesQuantity(Column column) =>
        column.Kind == CellKind.Number
        && column.Term.IsExplained
        && !column.Header.Any(char.IsAsciiDigit)
        && (column.Term.IsValue || column.Term.Has(Meaning.Other | Meaning.Total));
}
