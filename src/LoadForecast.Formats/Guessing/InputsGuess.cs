using LoadForecast.Core.Series;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>
/// Proposes the mapping of a table of inputs. Every named column beside its time, meter and group is an input.
/// </summary>
internal static class InputsGuess
{
    public static Mapping Of(Table table, ReadOptions options, WarningLog warnings)
    {
        var sheet = Sheet.WithDates(table);
        var guess = new FieldsGuess(sheet, options, warnings);
        guess.AddNamed("group");
        guess.Add("meter_id", sheet.Take("meterid meter"));
        var time = guess.TimeOf(StampFinder.Find(sheet).First);

        var inputs = sheet.Columns.FindAll(column =>
            !column.IsTaken && column.Header != "" && column.Kind is CellKind.Number or CellKind.Blank
        );
        if (inputs.Count == 0)
        {
            throw sheet.Lacks("a header with timestamp and a column of numbers, such as price");
        }

        foreach (var column in inputs)
        {
            guess.Add(FileKind.InputPrefix + NameOf(column, sheet), column);
        }

        return guess.Propose(FileKind.Inputs) with
        {
            DecimalMark = DecimalMarkSurvey.Settle(sheet, [.. inputs], isInSmallUnits: false),
            Time = time,
        };
    }

    /// <summary>A unit in a row below the header is no part of the name, unless it tells two columns apart.</summary>
    private static string NameOf(Column column, Sheet sheet)
    {
        var names = sheet.HeaderRows[0];
        var bare = names.ElementAtOrDefault(column.Index) ?? "";
        var isBareEnough =
            column.Header.StartsWith($"{bare} (", StringComparison.Ordinal) && names.Count(name => name == bare) == 1;
        var header = isBareEnough ? bare : column.Header;
        if (header.Equals(Inputs.Closed, StringComparison.OrdinalIgnoreCase))
        {
            return Inputs.Closed;
        }

        return isBareEnough ? bare : sheet.NameOf(column);
    }
}
