using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>Says what the values of a column are, in rows with a given label: their direction, unit and part.</summary>
internal sealed class ChannelChooser(ReadingsLayout layout, ValueSink sink)
{
    /// <summary>A volume beside a nameless energy column is the same gas in two units.</summary>
    private readonly bool _hasGasVolume =
        !layout.IsWide
        && layout.Sheet.Columns.Exists(column => column.Term.Has(Meaning.GasUnit) && !column.Term.Has(Meaning.Gas));

    public Unit? UnitOf(Term term, TitleFacts facts) =>
        term.Unit ?? facts.StatedUnit ?? sink.Options.Unit ?? facts.HintedUnit;

    /// <summary>The entry for one column, which it does not name yet.</summary>
    /// <param name="namesElectricity">Whether any row is labelled as electricity.</param>
    public ValueMapping Of(Column column, Term label, TitleFacts facts, bool namesElectricity)
    {
        var term = TermOf(column, label);
        if (IsGas(term, facts))
        {
            sink.OmitGas();
            var isGasMeter =
                label.Has(Meaning.GasUnit) && !label.Has(Meaning.Gas) && !namesElectricity && !layout.IsWide;
            return new ValueMapping { Column = "", LeaveOut = isGasMeter ? LeftOut.Meter : LeftOut.Values };
        }

        if (label.Has(Meaning.Other | Meaning.Behind | Meaning.Forecast))
        {
            sink.OmitRows(
                label.Has(Meaning.Forecast)
                    ? "a forecast and not a reading"
                    : "neither import nor export in a known unit, such as reactive energy or gross generation,"
            );
            return new ValueMapping { Column = "", LeaveOut = LeftOut.Values };
        }

        var unit = UnitOf(label.Unit is null ? term : label, facts) ?? UnitInCells(column);
        WarnOfUnit(unit);
        WarnOfLoneUnit(column, term);
        WarnOfStamps();

        var titled = term.Has(Meaning.Direction) ? Meaning.None : facts.Context & Meaning.Direction & ~Meaning.Behind;
        var direction = Column.DirectionOf(term.Meaning | titled);
        return new ValueMapping
        {
            Column = "",
            Direction = direction == Direction.Import ? null : direction,
            Unit = (unit ?? Unit.KilowattHour).Symbol(),
            IsUnitAssumed = unit is null,
            MultiplierColumn = layout.Sheet.NameOf(layout.Multiplier),
            MayBeRegister = OddsOfRegister(term),
            Part = term.Part,
            IsCircuit = term.Has(Meaning.Circuit) ? true : null,
            IsNetted = term.Has(Meaning.Net) && term.Has(Meaning.Import | Meaning.Export) ? true : null,
        };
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
            return Term.None with { Unit = isShared || MappedHeader.UnitBracket(column.Header) > 0 ? term.Unit : null };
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

    private RegisterOdds? OddsOfRegister(Term term)
    {
        if (term.Has(Meaning.PerInterval))
        {
            return null;
        }

        if (term.Has(Meaning.Register))
        {
            return RegisterOdds.Probably;
        }

        return layout.IsPlain ? RegisterOdds.Unlikely : RegisterOdds.Possibly;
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
                $"Column {column.Quoted} was read in watts, unlike others. "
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
