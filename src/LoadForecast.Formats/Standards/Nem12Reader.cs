using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Standards;

/// <summary>
/// Reads the Australian market's NEM12: a 200 record opens a channel, a 300 is one day of it, and 400s qualify that
/// day.
/// </summary>
internal sealed class Nem12Reader(ValueSink sink)
{
    // The eastern market keeps UTC+10 all year, and Western Australia UTC+8.
    private const int MarketOffset = 10 * UnixTime.Hour;
    private const int WesternOffset = 8 * UnixTime.Hour;
    private const int RowsSearched = 30;

    private static readonly Refusal OnlyRegisterReads = Spacing.TooCoarse("weeks or months (NEM13 register reads)");

    private readonly Dictionary<(int Meter, short Channel, int Day), (long Updated, string Serial)> _seen = [];
    private (int Meter, short Channel, string Serial, int Seconds, int Offset)? _stream;
    private (long Start, int Line, double[] Values, bool[] AreEstimated)? _day;
    private char? _decimalMark;
    private bool _isFromWesternPower;

    /// <summary>False if the table is not NEM12.</summary>
    public static bool TryRead(Table table, ValueSink sink)
    {
        if (!Recognise(table))
        {
            return false;
        }

        using var rows = table.Open();
        new Nem12Reader(sink).Read(rows);
        return true;
    }

    private static bool Recognise(Table table)
    {
        using var row = table.Open();
        var afterChannel = false;
        for (var seen = 0; seen < RowsSearched && row.MoveNext(); seen += row[0].IsEmpty ? 0 : 1)
        {
            var isHeader =
                Whole(row[0]) is "100"
                && (
                    row[1].Equals("NEM12", StringComparison.OrdinalIgnoreCase)
                    || row[1].Equals("NEM13", StringComparison.OrdinalIgnoreCase)
                );
            var isRegisterRead =
                Whole(row[0]) is "250" && row[7] is "E" or "I" && Units.Find(row[19].ToString()) is not null;
            if (isHeader || isRegisterRead || (afterChannel && Whole(row[0]) is "300" && row.Count > 24))
            {
                return true;
            }

            afterChannel = row[0].IsEmpty
                ? afterChannel
                : Whole(row[0]) is "200" && Suffix(row) is [>= 'A', _] && int.TryParse(Whole(row[8]), out _);
        }

        return false;
    }

    // A spreadsheet or a data frame may write the whole number 200 as 200.0 or 2E+02.
    private static ReadOnlySpan<char> Whole(ReadOnlySpan<char> cell) =>
        cell.ContainsAny('.', '+') && NumberText.TryParse(cell, '.', out var number) && double.IsInteger(number)
            ? $"{number:0}"
            : cell;

    // Where the suffix is left out, the register's name may stand for it.
    private static ReadOnlySpan<char> Suffix(RowReader row) => row[4].IsEmpty && row[3] is [_, _] ? row[3] : row[4];

    /// <summary>A forward estimate, a substitute or a final substitute.</summary>
    private static bool IsEstimate(ReadOnlySpan<char> quality) =>
        quality is ['E' or 'S' or 'F' or 'e' or 's' or 'f', ..];

    private void Read(RowReader row)
    {
        while (row.MoveNext())
        {
            switch (Whole(row[0]))
            {
                case "200":
                    CloseDay();
                    OpenStream(row);
                    break;
                case "300":
                    CloseDay();
                    OpenDay(row);
                    break;
                case "400":
                    Qualify(row);
                    break;
                case "100":
                    _isFromWesternPower = row[3].StartsWith("WPNTK", StringComparison.OrdinalIgnoreCase);
                    break;
                case "250":
                    sink.Warnings.Add(
                        WarningCode.CoarseInterval,
                        "NEM13 register reads, which are weeks or months apart, were left out."
                    );
                    sink.Omit(OnlyRegisterReads);
                    break;
                case "500" or "550" or "900":
                    break;
                case [>= '0' and <= '9' or '.', ..]:
                    throw row.Refuse(0, RefusalCode.BadRow, "a NEM12 record: 100, 200, 300, 400, 500 or 900");
            }
        }

        CloseDay();
    }

    private void OpenStream(RowReader row)
    {
        if (!int.TryParse(Whole(row[8]), out var minutes) || minutes is < 1 or > 60 || 60 % minutes != 0)
        {
            throw row.Refuse(8, RefusalCode.BadValue, "an interval of 5, 15 or 30 minutes");
        }

        var suffix = Suffix(row).ToString().ToUpperInvariant();
        var unit = Units.Find(row[7].ToString());
        Direction? direction = suffix switch
        {
            ['E', ..] => Direction.Import,
            ['B', ..] => Direction.Export,
            _ => null,
        };
        if (direction is not null && unit is null && !Term.Of(row[7].ToString()).Has(Meaning.Other | Meaning.Fuel))
        {
            throw row.Refuse(7, RefusalCode.BadValue, "kWh, Wh or MWh");
        }

        short channel = -1;
        if (direction is not null && unit is not null)
        {
            channel = sink.Number(new Channel(direction.Value, unit.Value, suffix, IsCircuit: true));
        }
        else if (Term.Of(row[7].ToString()).Has(Meaning.Fuel))
        {
            sink.OmitGas();
        }
        else if (unit is not null)
        {
            sink.Warnings.Add(
                WarningCode.IgnoredRows,
                $"Channel {Refusal.Excerpt(suffix)} is neither import (E) nor export (B) and was left out."
            );
            sink.Omit(
                new Refusal(
                    RefusalCode.MissingColumn,
                    "The file has readings of neither import (E) nor export (B), but of channel "
                        + $"'{Refusal.Excerpt(suffix)}'."
                )
            );
        }

        var nmi = Identifier.FromCell(row[1]);
        _stream = (sink.Meter(nmi, row.Line, "2"), channel, row[6].ToString(), minutes * 60, Offset(nmi));
    }

    private int Offset(ReadOnlySpan<char> nmi)
    {
        var isWestern =
            nmi.Length >= 10
            && (nmi.StartsWith("WAAA") || (int.TryParse(nmi[..4], out var block) && block is >= 8001 and <= 8021));
        if (_isFromWesternPower || (isWestern && sink.Options.TimeZone?.Id is "Australia/Perth" or "Australia/West"))
        {
            sink.Warnings.Add(
                WarningCode.ZoneAssumed,
                "The meter is in Western Australia, so its times were read as UTC+8."
            );
            return WesternOffset;
        }

        if (isWestern)
        {
            sink.Warnings.Add(
                WarningCode.ZoneAssumed,
                "The times were read as UTC+10, but the NMI is of Western Australia. "
                    + "For UTC+8, give Australia/Perth with --time-zone (timeZone)."
            );
        }

        return MarketOffset;
    }

    private void OpenDay(RowReader row)
    {
        var (meter, channel, serial, seconds, offset) = _stream
            ?? throw row.Refuse(0, RefusalCode.BadRow, "a 200 record before the first 300");
        if (!TimeText.TryParse(Whole(row[1]), DateOrder.Dmy, out var date) || !date.HasDate || date.NeedsOrder)
        {
            throw row.Refuse(1, RefusalCode.BadTime, "a date such as 20240131");
        }

        // The values stop at the quality letter or, where a portal leaves that out, at the row's end.
        var end = 2;
        while (
            end < row.Count
            && !(row[end] is [_] or [_, >= '0' and <= '9', >= '0' and <= '9'] && char.IsAsciiLetter(row[end][0]))
        )
        {
            end++;
        }

        var quality = row[end];
        if (end == 2 && !quality.IsEmpty)
        {
            sink.Warnings.Add(WarningCode.IgnoredRows, $"Line {row.Line} is a day without values and was left out.");
            return;
        }

        var expected = UnixTime.Day / seconds;
        while (quality.IsEmpty && end - 2 > expected && row[end - 1].IsEmpty)
        {
            end--;
        }

        if (end - 2 != expected)
        {
            throw RefusalException.At(
                RefusalCode.BadRow,
                row.Line,
                null,
                $"{end - 2} values",
                $"{expected} for the declared interval of {seconds / 60} minutes"
            );
        }

        var values = new double[expected];
        for (var i = 0; i < expected; i++)
        {
            values[i] = ReadValue(row, i + 2);
        }

        // A repeated day is a revision: the one updated last is kept, else the later in the file.
        var updated = long.TryParse(row[end + 3], out var stamp) ? stamp * (row[end + 3].Length == 12 ? 100 : 1) : 0;
        var isRepeated = _seen.TryGetValue((meter, channel, date.Day), out var earlier);
        var isStale = updated > 0 && earlier.Updated > updated;

        // On the day that a meter is changed, each of the two has zeros for the other's hours.
        if (isRepeated && earlier.Serial != serial && values.Contains(0))
        {
            values.AsSpan().Replace(0, double.NaN);
            isStale = false;
        }

        if (_seen.Count > Limits.Meters)
        {
            _seen.Clear();
        }

        if (channel >= 0 && !isStale && quality is not ['N' or 'n', ..])
        {
            _seen[(meter, channel, date.Day)] = (updated, serial);
            _day = (
                ((long)date.Day * UnixTime.Day) - offset,
                row.Line,
                values,
                [.. Enumerable.Repeat(IsEstimate(quality), expected)]
            );
        }
    }

    private double ReadValue(RowReader row, int column)
    {
        var cell = row[column];
        char? mark = (cell.Contains('.'), cell.Contains(',')) switch
        {
            (true, _) => '.',
            (_, true) => ',',
            _ => null,
        };
        _decimalMark ??= mark;

        // After 18.023, the value 19,222 could be nineteen or nineteen thousand.
        if (mark is not null && !cell.Contains(_decimalMark.GetValueOrDefault()) && NumberText.IsNumber(cell))
        {
            throw row.Refuse(column, RefusalCode.BadNumber, $"the decimal mark '{_decimalMark}', as in earlier values");
        }

        return NumberText.ValueOf(cell, _decimalMark ?? '.')
            ?? throw row.Refuse(column, RefusalCode.BadNumber, "a number such as 0.25");
    }

    // Quality N is "no data": its zeros are not readings.
    private void Qualify(RowReader row)
    {
        if (_day is not var (_, _, values, areEstimated) || (row[1].IsEmpty && row[2].IsEmpty && row[3].IsEmpty))
        {
            return;
        }

        if (
            !int.TryParse(Whole(row[1]), out var first)
            || !int.TryParse(Whole(row[2]), out var last)
            || first < 1
            || first > last
            || last > values.Length
        )
        {
            throw RefusalException.At(
                RefusalCode.BadRow,
                row.Line,
                "2",
                $"{row[1]} to {row[2]}",
                $"a range of intervals within 1 to {values.Length}"
            );
        }

        areEstimated.AsSpan((first - 1)..last).Fill(IsEstimate(row[3]));
        if (row[3] is ['N' or 'n', ..])
        {
            values.AsSpan((first - 1)..last).Fill(double.NaN);
        }
    }

    private void CloseDay()
    {
        if (_day is var (start, line, values, areEstimated) && _stream is var (meter, channel, _, seconds, _))
        {
            for (var i = 0; i < values.Length; i++)
            {
                sink.Add(meter, channel, start + (i * seconds), Clock.Utc, seconds, values[i], line, areEstimated[i]);
            }
        }

        _day = null;
    }
}
