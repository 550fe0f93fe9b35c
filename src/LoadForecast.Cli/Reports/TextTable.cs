using System.Globalization;

namespace LoadForecast.Cli.Reports;

/// <summary>Prints aligned columns under a title: labels to the left, figures to the right.</summary>
internal static class TextTable
{
    /// <param name="rows">
    /// A double is given to three decimals, four below 0.1, and as a dash where it is not defined.
    /// </param>
    public static void Print(TextWriter output, string title, string[] header, IEnumerable<object[]> rows)
    {
        string[][] cells = [header, .. rows.Select(row => Array.ConvertAll(row, Format))];
        int[] widths = [.. header.Select((_, column) => cells.Max(row => row[column].Length))];
        output.WriteLine();
        output.WriteLine(title);
        foreach (var row in cells)
        {
            output.WriteLine(
                string.Join(
                    "  ",
                    row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))
                )
            );
        }
    }

    private static string Format(object cell) =>
        cell is double value
            ? double.IsFinite(value)
                ? value.ToString(Math.Abs(value) < 0.1 ? "F4" : "F3", CultureInfo.InvariantCulture)
                : "-"
            : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";
}
