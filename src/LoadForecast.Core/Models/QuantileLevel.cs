using System.Globalization;

namespace LoadForecast.Core.Models;

/// <summary>The level of a quantile that a user asks for, with the names that it has in answers.</summary>
internal readonly record struct QuantileLevel(decimal Share)
{
    public const decimal Least = 0.01m;
    public const decimal Most = 0.99m;

    /// <summary>What <see cref="ParseList"/> accepts, in words that follow "takes" or "must be".</summary>
    public const string ListRule = "up to 99 numbers from 0.01 to 0.99 with at most four decimals, such as 0.05,0.95";

    private const int MostLevels = 99;

    /// <summary>Those that every forecast gives without being asked.</summary>
    public static IReadOnlyList<QuantileLevel> Standard { get; } =
    [.. Estimate.Levels.ToArray().Select(level => new QuantileLevel((decimal)level))];

    public double Value => (double)Share;

    /// <summary>Such as <c>0.025</c>.</summary>
    public string Key => Share.ToString("0.####", CultureInfo.InvariantCulture);

    /// <summary>Such as <c>p2.5</c>.</summary>
    public string Name => "p" + (100 * Share).ToString("0.##", CultureInfo.InvariantCulture);

    public string Column => Name + "_kwh";

    /// <summary>Reads levels that are separated by commas.</summary>
    /// <returns>Each once, ascending; null where the text breaks the <see cref="ListRule"/>.</returns>
    public static QuantileLevel[]? ParseList(string text)
    {
        SortedSet<decimal> shares = [];
        foreach (var part in text.Split(',', StringSplitOptions.TrimEntries))
        {
            var isNumber = decimal.TryParse(
                part,
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var share
            );
            if (!isNumber || share is < Least or > Most || share != Math.Round(share, 4))
            {
                return null;
            }

            shares.Add(share);
        }

        return shares.Count > MostLevels ? null : [.. shares.Select(share => new QuantileLevel(share))];
    }
}
