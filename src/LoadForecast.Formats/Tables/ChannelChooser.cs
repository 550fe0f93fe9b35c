using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>Says what the values of a column are, in rows with a given label: their direction, unit and part.</summary>
internal sealed class ChannelChooser(ReadingsLayout layout, ValueSink sink)
{
    /// <summary>In place of a channel, for values that are left out.</summary>
    public const short Skipped = -1;

    /// <summary>In place of a channel, for a volume whose meter's kWh are gas as well.</summary>
    public const short GasVolume = -2;

    /// <summary>No home draws this much on average, so a unit that was assumed is then in doubt.</summary>
    private const double SuspectKw = 100;

    private const string Doubt =
        "If a column names the meters, call it meter_id; if it tells import from export, call it direction "
        + "and use those two words.";

    /// <summary>A volume beside a nameless energy column is the same gas in two units.</summary>
    private readonly bool _hasGasVolume =
        !layout.IsWide
        && layout.Sheet.Columns.Exists(column => column.Term.Has(Meaning.GasUnit) && !column.Term.Has(Meaning.Gas));

    /// <summary>Only where nothing else could tell rows apart are rows of one time surely corrections.</summary>
    private readonly bool _conflictsAreCorrections =
        layout.Clock.IsPlain
        && !layout.Labels.Any
        && layout.Sheet.Columns.TrueForAll(column => column.IsTaken || column.Term.Has(Meaning.Audit | Meaning.Other));

    /// <summary>The id in a wide table's header, without a unit in brackets.</summary>
    public static string MeterName(string header) =>
        Identifier.FromCell(UnitBracket(header) is > 0 and var at ? header.AsSpan(0, at).TrimEnd() : header).ToString();

    public Unit? UnitOf(Term term, TitleFacts facts) =>
        term.Unit ?? facts.StatedUnit ?? sink.Options.Unit ?? facts.HintedUnit;

    /// <returns>A channel's number, <see cref="Skipped"/> or <see cref="GasVolume"/>.</returns>
    public short Of(Column column, Term label, TitleFacts facts)
    {
        var term = TermOf(column, label);
        if (IsGas(term, facts))
        {
            sink.OmitGas();
            return label.Has(Meaning.GasUnit) && !label.Has(Meaning.Gas) ? GasVolume : Skipped;
        }

        if (label.Has(Meaning.Other | Meaning.Behind | Meaning.Forecast))
        {
            sink.OmitRows(
                label.Has(Meaning.Forecast)
                    ? "a forecast and not a reading"
                    : "neither import nor export in a known unit, such as reactive energy or gross generation,"
            );
            return Skipped;
        }

        var unit = UnitOf(label.Unit is null ? term : label, facts) ?? UnitInCells(column);
        WarnOfUnit(unit);
        WarnOfLoneUnit(column, term);
        WarnOfStamps();

        var titled = term.Has(Meaning.Direction) ? Meaning.None : facts.Context & Meaning.Direction & ~Meaning.Behind;
        var channel = new Channel(ValueColumns.DirectionOf(term.Meaning | titled), unit ?? Unit.KilowattHour, term.Part)
        {
            IsCircuit = term.Has(Meaning.Circuit),
            Accumulation = AccumulationOf(term),
            Stamps = layout.Stamps ?? Stamps.Start,
            SuspectKw = unit is null ? SuspectKw : double.PositiveInfinity,
            Zone = layout.Clock.Zone ?? layout.SlotZone ?? facts.Zone,
            Doubt = _conflictsAreCorrections ? null : Doubt,
            IsNetted = term.Has(Meaning.Net) && term.Has(Meaning.Import | Meaning.Export),
        };
        return sink.Number(channel);
    }

    /// <returns>Where a closing unit such as <c>(kWh)</c> opens; else -1.</returns>
    private static int UnitBracket(string header)
    {
        var at = header is [.., ')' or ']'] ? header.LastIndexOfAny(['(', '[']) : -1;
        return at > 0 && Units.Find(header[(at + 1)..^1]) is not null ? at : -1;
    }

    /// <summary>As in <c>0.25 kWh</c>.</summary>
    private static Unit? UnitInCells(Column column)
    {
        var cell = (column.Cells().FirstOrDefault() ?? "").AsSpan();
        return NumberText.SplitUnit(ref cell);
    }

    private Term TermOf(Column column, Term label)
    {
        var term = HeaderTerm(column).With(label);

        // In an export register's rows, generation is export, and may stand in place of the usual column's value.
        var isBesideUsage = layout.Slots is null && layout.Values.Count > 1;
        if (term.Has(Meaning.Generation) && label.Has(Meaning.Export) && isBesideUsage)
        {
            return term with
            {
                Meaning = term.Meaning | Meaning.Export | Meaning.Circuit,
                Part = $"{term.Part}generation",
            };
        }

        return term;
    }

    /// <summary>What a column's header may say of its values.</summary>
    private Term HeaderTerm(Column column)
    {
        var term = column.Term;
        if (layout.IsWide)
        {
            // A meter's name says nothing of the values, unless it ends in a unit or all of the names share one.
            var isShared =
                layout.Values[0].Term.Unit is { } first and not Unit.Megawatt && layout.Values[^1].Term.Unit == first;
            return Term.None with { Unit = isShared || UnitBracket(column.Header) > 0 ? term.Unit : null };
        }

        if (layout.Slots is not null)
        {
            const Meaning Directions = Meaning.Import | Meaning.Export | Meaning.Generation | Meaning.Net;
            return Term.None with { Meaning = term.Meaning & Directions, Unit = term.Unit };
        }

        // A column that the user chose is the load.
        const Meaning Kept = Meaning.Register | Meaning.Fuel | Meaning.Electric;
        return sink.Options.Column is null ? term : term with { Meaning = term.Meaning & Kept };
    }

    private bool IsGas(Term term, TitleFacts facts)
    {
        var titlesSayGas = (facts.Context & Meaning.Fuel) != 0 && (facts.Context & Meaning.Electric) == 0;
        var suggestsGas = term.Has(Meaning.Gas) || _hasGasVolume || titlesSayGas;
        return term.Has(Meaning.GasUnit) || (suggestsGas && !term.Has(Meaning.Electric));
    }

    private Accumulation AccumulationOf(Term term)
    {
        if (term.Has(Meaning.PerInterval))
        {
            return Accumulation.PerInterval;
        }

        if (term.Has(Meaning.Register))
        {
            return Accumulation.Likely;
        }

        return layout.IsPlain ? Accumulation.Plain : Accumulation.Unstated;
    }

    private void WarnOfUnit(Unit? unit)
    {
        if (unit is null)
        {
            var cause = layout.Labels.UnknownUnit is { } word
                ? $"The file's unit '{Refusal.Excerpt(word)}' is not known"
                : "No unit was found in the file";
            sink.Warnings.Add(
                WarningCode.UnitAssumed,
                $"{cause}, so its values were read as kWh per interval. If they are not, give the unit with --unit."
            );
        }
        else if (sink.Options.Unit is { } asked && asked != unit)
        {
            sink.Warnings.Add(WarningCode.OptionIgnored, "The file states its unit, so --unit was not used.");
        }
    }

    /// <summary>Among meters that state no unit, <c>Block A (W)</c> may as well be the west block.</summary>
    private void WarnOfLoneUnit(Column column, Term term)
    {
        if (layout.IsWide && term.Unit == Unit.Watt && layout.Values.Exists(other => other.Term.Unit is null))
        {
            sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                $"Column '{Refusal.Excerpt(column.Name)}' was read in watts, unlike others. "
                    + "If the W is part of the meter's name, write it without brackets."
            );
        }
    }

    private void WarnOfStamps()
    {
        if (layout.Clock.Stated is { } stated && sink.Options.Stamps is { } asked && asked != stated)
        {
            sink.Warnings.Add(
                WarningCode.OptionIgnored,
                "The file shows where its intervals start and end, so --stamps was not used."
            );
        }
    }
}
