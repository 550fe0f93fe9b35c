using System.Globalization;

namespace LoadForecast.Benchmarks.Models;

/// <summary>Prints tables as the docs hold them.</summary>
internal static class Markdown
{
    public static void Table(string title, string[] header, IEnumerable<object[]> rows)
    {
        Console.WriteLine(
            $"\n{title}\n\n| {string.Join(" | ", header)} |\n|{string.Concat(header.Select(_ => "---|"))}"
        );
        foreach (var row in rows)
        {
            Console.WriteLine(
                $"| {string.Join(" | ", row.Select(cell => cell is double value ? double.IsFinite(value) ? value.ToString("F3", CultureInfo.InvariantCulture) : "" : cell))} |"
            );
        }
    }
}
