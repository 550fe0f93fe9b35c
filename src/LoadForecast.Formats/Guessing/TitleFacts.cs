using System.Text.RegularExpressions;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Guessing;

/// <summary>What the rows above a header say of the values below it. Names and addresses are never taken.</summary>
/// <param name="Context">The direction and fuel.</param>
/// <param name="StatedUnit">A unit given as such, which outranks the option.</param>
/// <param name="HintedUnit">A unit that a title mentions, which does not.</param>
internal sealed partial record TitleFacts(
    string? MeterId,
    int IdRank,
    Meaning Context,
    Unit? StatedUnit,
    Unit? HintedUnit,
    DateTimeZone? Zone
)
{
    public static TitleFacts None { get; } = new(null, 0, Meaning.None, null, null, null);

    /// <summary>A meter's multiplier other than 1. The values may include it already.</summary>
    public double? Multiplier { get; init; }

    /// <summary>These facts, changed by whatever the rows say.</summary>
    public TitleFacts After(List<string[]> titles)
    {
        var facts = this;
        for (var row = 0; row < titles.Count; row++)
        {
            var cells = titles[row];
            if (
                cells.Length > 2
                && row + 1 < titles.Count
                && titles[row + 1].Length > 2
                && Array.TrueForAll(cells, cell => CellText.KindOf(cell) == CellKind.Text)
            )
            {
                row++;
                facts = cells.Zip(titles[row]).Aggregate(facts, (known, pair) => known.With(pair.First, pair.Second));
                continue;
            }

            var filled = Array.FindAll(cells, cell => cell != "");
            facts = facts with { HintedUnit = UnitOfCaption(filled) ?? facts.HintedUnit };
            for (var at = 0; at < Math.Min(filled.Length, 20); at++)
            {
                var colon = filled[at].IndexOfAny([':', '=']);
                facts =
                    colon > 0 && colon < filled[at].Length - 1
                        ? facts.With(filled[at][..colon], filled[at][(colon + 1)..].Trim())
                    : at + 1 < filled.Length ? facts.With(filled[at], filled[++at])
                    : facts.With("", filled[at]);
            }
        }

        return facts;
    }

    private TitleFacts With(string key, string value)
    {
        var (name, said) = (Term.Of(key), Term.Of(value));
        var id = Identifier.FromCell(value);
        var rank = IdWords.Rank(key);
        if (
            rank > IdWords.Weak
            && rank >= IdRank
            && id.ContainsAnyInRange('0', '9')
            && Identifier.Problem(id) is null
            && CellText.KindOf(id) <= CellKind.Number
            && !IsProse(value)
        )
        {
            return this with { MeterId = id.ToString(), IdRank = rank };
        }

        if (MultiplierText.IsHeader(key) && NumberText.TryParse(value, '.', out var factor) && factor != 1)
        {
            return this with { Multiplier = factor };
        }

        if (name.Has(Meaning.Zone))
        {
            return this with { Zone = ZoneText.Named(value) ?? HeaderZone.WallClockIn(value, option: null) ?? Zone };
        }

        if (
            Words.Split(value) is var words
            && words.Contains("utc")
            && words.Exists(word => word is "times" or "timestamps" || (word == "time" && DescribesColumn(name, value)))
            && !words.Exists(word => word is "not" or "local")
        )
        {
            return this with { Zone = ZoneText.InHeader(value.TrimEnd('.')) };
        }

        // A total or a date in the titles says nothing of the rows.
        if (CellText.KindOf(value) != CellKind.Text || Words.Fold(key) is "name" or "address")
        {
            return this;
        }

        var context =
            said.IsExplained || RowLabels.NamesDirection(key)
                ? said.Meaning & (Meaning.Direction | Meaning.Fuel | Meaning.Electric)
            : NamesGasUse(words) && !said.Has(Meaning.Electric) ? Meaning.Gas
            : Meaning.None;
        var namesBoth =
            said.Has(Meaning.Use | Meaning.Import)
            && said.Has(Meaning.Export | Meaning.Generation)
            && Words.Split(value).Count > 2;
        var namesDownload = words is [.., "data" or "history", "export"] or ["export", "history"];
        context &= namesBoth || namesDownload ? ~Meaning.Direction : ~Meaning.None;
        var kept =
            Context
            & ~((context & Meaning.Direction) != 0 ? Meaning.Direction : 0)
            & ~((context & Meaning.Fuel) != 0 ? Meaning.Electric : 0);
        var isUnit =
            said is { Unit: not null, IsExplained: true } && (name.Has(Meaning.Label) || Words.Split(value).Count == 1);
        return this with
        {
            Context = kept | context,
            StatedUnit = isUnit ? said.Unit : StatedUnit,
            HintedUnit = said.Has(Meaning.Other) || value.Any(char.IsAsciiDigit) ? HintedUnit : said.Unit ?? HintedUnit,
        };
    }

    /// <summary>
    /// The unit of a caption such as "Load in 2021 (MW)" or "2021, values in MW". Beside a figure, as in "Peak (kW),5.2",
    /// a unit is only that figure's.
    /// </summary>
    private static Unit? UnitOfCaption(string[] cells)
    {
        var caption = string.Join(", ", cells.Take(20));
        if (!caption.AsSpan().ContainsAny('W', 'w'))
        {
            return null;
        }

        var units = CaptionUnit().Matches(caption).Select(match => Units.Find(match.Groups["unit"].Value)).Distinct();
        var hasFigure =
            cells.Skip(1).Any(cell => CellText.KindOf(cell) == CellKind.Number) || FigureAfterLabel().IsMatch(caption);
        return !hasFigure && units.ToList() is [var only] && !Term.Of(caption).Has(Meaning.Other) ? only : null;
    }

    [GeneratedRegex(@"[(\[](?<unit>[km]?wh?)[)\]]|\b(in|en|em) (?<unit>[km]wh?|wh)\b", RegexOptions.IgnoreCase)]
    private static partial Regex CaptionUnit();

    [GeneratedRegex(@"[wh][)\]]?\s*[:=]?\s*\d[\d.,]*\s*($|,)", RegexOptions.IgnoreCase)]
    private static partial Regex FigureAfterLabel();

    /// <summary>As in the legend "date: Date and Time (UTC)".</summary>
    private static bool DescribesColumn(Term name, string value) =>
        name is { IsExplained: true, Meaning: Meaning.Time } && !value.Any(char.IsAsciiDigit);

    // "Your gas usage" says what the rows are, where "British Gas" does not.
    private static bool NamesGasUse(List<string> words) =>
        words
            .Index()
            .Any(word =>
                word.Item == "gas"
                && words.ElementAtOrDefault(word.Index - 1) != "british"
                && words.ElementAtOrDefault(word.Index + 1) is "usage" or "consumption" or "meter" or "readings"
            );

    private static bool IsProse(string value) => value.Split(' ').Count(word => word.Count(char.IsLetter) > 2) > 1;
}
