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
        var guess = new FieldsGuess(sheet, warnings);
        guess.Add("group", sheet.Take(FieldsGuess.GroupHeaders));
        guess.Add("meter_id", sheet.Take("meterid meter"));
        var (starts, _) = StampFinder.Find(sheet);
        starts.Order = DateOrderSurvey.Settle(sheet, starts, null, options.DateOrder, isSeries: false, warnings);
        starts.Columns.ForEach(column => column.IsTaken = true);

        var inputs = sheet.Columns.FindAll(column =>
            !column.IsTaken && column.Header != "" && column.Kind is CellKind.Number or CellKind.Blank
        );
        if (inputs.Count == 0)
        {
            throw sheet.Lacks("a header with timestamp and a column of numbers, such as price");
        }

        foreach (var column in inputs)
        {
            var isClosed = column.Header.Equals(Inputs.Closed, StringComparison.OrdinalIgnoreCase);
            guess.Add(FileKind.InputPrefix + (isClosed ? Inputs.Closed : sheet.NameOf(column)), column);
        }

        return guess.Propose(FileKind.Inputs, "timestamp") with
        {
            DecimalMark = DecimalMarkSurvey.Settle(sheet, [.. inputs], isInSmallUnits: false),
            Time = starts.Propose(sheet, options.DateOrder) with { Zone = HeaderZone.Of(starts, options.TimeZone)?.Id },
        };
    }
}
