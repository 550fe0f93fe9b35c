namespace LoadForecast.Formats.Text;

/// <summary>What a header, a label or a title says, as far as <see cref="Vocabulary"/> knows.</summary>
/// <param name="Part">Tells one tariff or circuit from another; empty for the whole.</param>
/// <param name="IsExplained">Every word is known, so the text is no proper name.</param>
internal sealed record Term(Meaning Meaning, Unit? Unit, string Part, bool IsExplained)
{
    private const int LongestPhrase = 3;

    public static Term None { get; } = new(Meaning.None, null, "", false);

    /// <summary>Whether it names an amount of energy or power.</summary>
    public bool IsValue => Unit is not null || Has(Meaning.Direction | Meaning.Value | Meaning.Electric);

    public bool Has(Meaning any) => (Meaning & any) != 0;

    public static Term Of(string text)
    {
        var words = Words.Split(text);
        var (meaning, part) = FromCode(text, words);
        Unit? unit = null;
        var isExplained = words.Count > 0;
        var digit = "";
        var said = Meaning.None;
        for (var i = 0; i < words.Count; i++)
        {
            var word = words[i];
            var found = Phrase(words, ref i);
            var named = word == "kwh" ? Formats.Unit.KilowattHour : UnitAt(words, i, text);
            var isPhase = i > 0 && words[i - 1] == "phase" && word is "a" or "b" or "c";
            unit ??= named;
            said |= found;
            part +=
                (found & Meaning.Tariff) != 0 || word is "off" or "mid" or "super" or "ultra" || isPhase ? word : "";
            digit += word.Length == 1 && char.IsAsciiDigit(word[0]) ? word : "";
            isExplained &=
                found != Meaning.None
                || named is not null
                || isPhase
                || char.IsAsciiDigit(word[0])
                || word is "kilowatt" or "kilo" or "watt";
        }

        // "Consumption 1.8.0" is what that register rose by.
        meaning = said | ((said & Meaning.Use) != 0 ? meaning & ~Meaning.Register : meaning);
        if (
            text.Contains("/kWh", StringComparison.OrdinalIgnoreCase)
            || text.Contains("/MWh", StringComparison.OrdinalIgnoreCase)
        )
        {
            meaning |= Meaning.Other;
        }

        // The least power in an interval is not its mean.
        meaning |= words is ["min", not "kwh", ..] && unit?.IsPower() == true ? Meaning.Other : Meaning.None;

        // In "A (kWh)" and "load_a" the letter is a name.
        isExplained &=
            !(meaning == Meaning.Filler && words is ["a", _]) && !(part == "" && text is [.., '_' or ' ', 'a' or 'A']);
        part +=
            words.Contains("estimated") && unit is not null && words.Count == 2 ? "estimated"
            : words is ["actual", _] && unit is not null ? "actual"
            : "";
        var isCoded =
            text.Contains(".5.", StringComparison.Ordinal)
            || text.Contains(".8.", StringComparison.Ordinal)
            || text.Contains(".29.", StringComparison.Ordinal);
        var isNumbered =
            !isCoded
            && digit != ""
            && (
                (meaning & (Meaning.Tariff | Meaning.Import | Meaning.Export)) != 0
                || words.Exists(word =>
                    word
                        is "tariff"
                            or "tarif"
                            or "tarief"
                            or "rate"
                            or "tier"
                            or "phase"
                            or "fase"
                            or "vaihe"
                            or "l"
                            or "f"
                )
            );
        return new Term(meaning, unit, isNumbered ? part + digit : part, isExplained);
    }

    /// <summary>Both terms together; this one's unit and direction come first.</summary>
    public Term With(Term other) =>
        new(
            Meaning | (Has(Meaning.Direction & ~Meaning.Use) ? other.Meaning & ~Meaning.Direction : other.Meaning),
            Unit ?? other.Unit,
            Part + other.Part,
            IsExplained
        );

    // The longest phrase that begins at the word, which moves to its last.
    private static Meaning Phrase(List<string> words, ref int at)
    {
        for (var length = Math.Min(LongestPhrase, words.Count - at); length > 1; length--)
        {
            if (Vocabulary.Of(string.Join('-', words.GetRange(at, length))) is not Meaning.None and var meaning)
            {
                at += length - 1;
                return meaning;
            }
        }

        return Vocabulary.Of(words[at]);
    }

    private static Unit? UnitAt(List<string> words, int at, string text)
    {
        var next = at + 1 < words.Count ? words[at + 1] : "";
        var previous = at > 0 ? words[at - 1] : "";
        var hours =
            next is "h" or "hr" or "hour" or "hours" && !text.Contains("W/h", StringComparison.OrdinalIgnoreCase)
                ? "h"
                : "";
        return words[at] switch
        {
            "w"
                when next != ""
                    && hours == ""
                    && !text.Contains("W)", StringComparison.OrdinalIgnoreCase)
                    && !text.Contains("W]", StringComparison.OrdinalIgnoreCase) => null,
            "kilowatt" or "kilowatts" or "kw" => Units.Find("kw" + hours),
            "megawatt" or "megawatts" or "mw" => Units.Find("mw" + hours),
            "watt" or "watts" or "w" => Units.Find((previous is "kilo" or "k" ? "kw" : "w") + hours),
            "wh" when previous == "k" => Formats.Unit.KilowattHour,
            "kilowattstunden" or "kilowattuur" or "kilowatthour" or "kilowatthours" or "kwhs" or "kwhr" => Formats
                .Unit
                .KilowattHour,
            "wattstunden" or "wattuur" or "watthour" or "watthours" or "whr" => previous is "kilo" or "k"
                ? Formats.Unit.KilowattHour
                : Formats.Unit.WattHour,
            var word => Units.Find(word),
        };
    }

    // The codes of metering standards: OBIS (1.8.0) and the quadrants (A+, A-).
    private static (Meaning Meaning, string Part) FromCode(string text, List<string> words)
    {
        for (var i = 0; i + 2 < words.Count; i++)
        {
            if (
                words[i + 1] is "5" or "8" or "29"
                && words[i] is [>= '1' and <= '8']
                && text.Contains($"{words[i]}.{words[i + 1]}.", StringComparison.Ordinal)
            )
            {
                var flow = words[i] switch
                {
                    "1" => Meaning.Import,
                    "2" => Meaning.Export,
                    _ => Meaning.Other,
                };
                return (
                    flow | (words[i + 1] == "8" ? Meaning.Register : Meaning.PerInterval),
                    words[i + 2] == "0" ? "" : words[i + 2]
                );
            }
        }

        foreach (var word in text.Split([' ', '(', ')', '[', ']', '_', '/'], 20))
        {
            switch (word)
            {
                case "A+" or "+A" or "P+" or "+P":
                    return (Meaning.Import, "");
                case "A-" or "-A" or "P-" or "-P":
                    return (Meaning.Export, "");
                case "R+" or "R-" or "+R" or "-R" or "Q+" or "Q-":
                    return (Meaning.Other, "");
            }
        }

        return (Meaning.None, "");
    }

    /// <summary>A cell of a column that labels rows, where the markets' channel codes count too.</summary>
    public static Term OfLabel(string text) =>
        text switch
        {
            [.., '#', _, _] => OfLabel(text[^2..]),
            ['E', >= '1' and <= '9'] => new(Meaning.Import | Meaning.Circuit, null, text, true),
            ['B', >= '1' and <= '9'] => new(Meaning.Export | Meaning.Circuit, null, text, true),
            "AI" or "DEL" or "A+" or "P+" => new(Meaning.Import, null, "", true),
            "AE" or "REC" or "A-" or "P-" => new(Meaning.Export, null, "", true),
            ['Q' or 'K', >= '1' and <= '9'] or "RI" or "RE" => new(Meaning.Other, null, "", true),
            _ when text.Trim().ToUpperInvariant() is "SOLAR" or "PV" => new(Meaning.Generation, null, "", true),
            _ => Of(text),
        };
}
