using LoadForecast.Core.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Standards;

/// <summary>
/// Reads the New Zealand market's EIEP13A: below an HDR record, each DET is one interval of one register.
/// </summary>
internal static class Eiep13Reader
{
    // The fields of a DET record.
    private const int Icp = 2;
    private const int Adjustment = 4;
    private const int Serial = 5;
    private const int Flow = 6;
    private const int Content = 7;
    private const int Availability = 8;
    private const int Start = 9;
    private const int End = 10;
    private const int ReadStatus = 11;
    private const int Kwh = 12;

    private const int StandardOffset = 12 * UnixTime.Hour;
    private const int RowsSearched = 10;
    private const string Doubt = "Two registers that share a serial number and a content code cannot be told apart.";

    private static readonly DateTimeZone? Zone = ReadOptions.FindZone("Pacific/Auckland");

    /// <summary>False if the table is not EIEP13A.</summary>
    public static bool TryRead(Table table, ValueSink sink)
    {
        using var row = table.Open();
        for (var seen = 0; !(Is(row[0], "HDR") && Is(row[1], "ICPCONS")) && !IsInterval(row); seen++)
        {
            if (seen == RowsSearched || !row.MoveNext())
            {
                return false;
            }
        }

        bool hasTextDates = false,
            hasTypedDates = false;
        do
        {
            // Some retailers name the fields in a record of their own.
            if (Is(row[0], "DET") && !row[Icp].StartsWith("ICP", StringComparison.OrdinalIgnoreCase))
            {
                Add(row, sink);

                // Excel set to month first turns the dates that it can into wrong ones, and leaves those after the 12th
                // as text.
                hasTextDates |= row[Start].Contains('/');
                hasTypedDates |= row[Start] is [_, _, _, _, '-', ..];
                if (hasTextDates && hasTypedDates && table.Separator is null)
                {
                    throw TimeText.SwappedBySpreadsheet(row.Line, $"{Start + 1}", row[Start]);
                }
            }
            else if (!Is(row[0], "HDR") && CellText.KindOf(row[Start]) >= CellKind.Date)
            {
                throw row.Refuse(0, RefusalCode.BadRow, "an EIEP13A record: HDR or DET");
            }
        } while (row.MoveNext());

        return true;
    }

    // A file that was cut from a longer one has no HDR.
    private static bool IsInterval(RowReader row) =>
        Is(row[0], "DET")
        && (Is(row[Flow], "X") || Is(row[Flow], "I"))
        && CellText.KindOf(row[Start]) >= CellKind.Date
        && CellText.KindOf(row[End]) >= CellKind.Date;

    private static bool Is(ReadOnlySpan<char> cell, string code) =>
        cell.Equals(code, StringComparison.OrdinalIgnoreCase);

    private static void Add(RowReader row, ValueSink sink)
    {
        if (row[Start].IsEmpty && row[Kwh].IsEmpty)
        {
            sink.Warnings.Add(
                WarningCode.IgnoredRows,
                $"The retailer gave no readings for {Refusal.Excerpt(row[Icp])}."
            );
            return;
        }

        // The letters are the grid's: a home extracts, and its panels inject.
        var direction =
            Is(row[Flow], "X") ? Direction.Import
            : Is(row[Flow], "I") ? Direction.Export
            : throw row.Refuse(Flow, RefusalCode.BadValue, "X for import or I for export");
        var value = NumberText.ValueOf(row[Kwh], NumberText.MarkIn(row[Kwh]))
            ?? throw row.Refuse(Kwh, RefusalCode.BadNumber, "a number such as 0.25");
        var (start, end) = (Time(row, Start), Time(row, End));

        // An interval starts one second after the last one ended.
        start.Time -= start.Time % 60;
        var register = $"{row[Serial]} {row[Content]} {row[Availability]}";
        var channel = sink.Number(
            new Channel(direction, Unit.KilowattHour, register, IsCircuit: true, Zone: Zone, Doubt: Doubt)
        );
        var (time, clock) = Is(row[Adjustment], "NZST")
            ? (start.Seconds - StandardOffset, Clock.Utc)
            : (start.Seconds, Clock.Local);
        sink.Add(
            sink.Meter(Identifier.FromCell(row[Icp]), row.Line, $"{Icp + 1}"),
            channel,
            time,
            clock,
            TimeText.Length(start, end),
            value,
            row.Line,
            isEstimated: Is(row[ReadStatus], "ES")
        );
    }

    private static Moment Time(RowReader row, int field) =>
        TimeText.TryParse(row[field], DateOrder.Dmy, out var moment) && moment is { HasDate: true, HasOffset: false }
            ? moment
            : throw row.Refuse(field, RefusalCode.BadTime, "a time such as 31/01/2024 13:30:00");
}
