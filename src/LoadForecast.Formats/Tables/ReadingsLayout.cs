using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>The role of each column in a table of readings, and the channel that each value belongs to.</summary>
internal sealed class ReadingsLayout
{
    /// <summary>In place of a channel, for values that are left out.</summary>
    public const short Skipped = -1;

    /// <summary>In place of a channel, for a volume whose meter's kWh are gas as well.</summary>
    public const short GasVolume = -2;

    // No home draws this much on average, so a unit that was assumed is then in doubt.
    private const double SuspectKw = 100;

    // Words that name a kind of value and never a meter, as "Production" or "Battery" may.
    private const Meaning Kinds =
        Meaning.Fuel
        | Meaning.Electric
        | Meaning.Import
        | Meaning.Export
        | Meaning.Use
        | Meaning.Actual
        | Meaning.Forecast;

    private readonly ValueSink _sink;
    private readonly string? _doubt;
    private readonly bool _isGas;

    /// <param name="namesAreMeters">The table is in the <see cref="PlainWideForm"/>.</param>
    public ReadingsLayout(Sheet sheet, ValueSink sink, bool namesAreMeters)
    {
        Sheet = sheet;
        _sink = sink;
        var meters = namesAreMeters ? PlainWideForm.TakeMeters(sheet, sink) : null;
        if (meters is null)
        {
            RepeatedColumns.LeaveOutCoarser(sheet, sink.Warnings);
            Slots = DaySlots.Find(sheet, sink.Options.Stamps, sink.Warnings);
        }

        Clock = new RowClock(sheet, sink.Options.DateOrder, sink.Warnings);
        Id = FindId(sheet, Clock, Slots is not null);
        Labels = new RowLabels(sheet, Id is not null, sink.Warnings);
        if (Clock.IsDaily && Slots is null)
        {
            RefuseDaily();
        }

        if (meters is not null)
        {
            (Values, IsWide) = (meters, true);
        }
        else if (Slots is not null)
        {
            Values = Slots.ConvertAll(slot => slot.Column);
        }
        else
        {
            (Values, IsWide) = ValueColumns.Find(sheet, Id is not null, Clock.IsPlain, sink);
        }

        Values.ForEach(column => column.IsTaken = true);
        MissingMarks = new MissingMarks(sheet, Id, Values);

        // A volume beside a nameless energy column is the same gas in two units.
        _isGas =
            !IsWide
            && sheet.Columns.Exists(column => column.Term.Has(Meaning.GasUnit) && !column.Term.Has(Meaning.Gas));
        var isPlain =
            Clock.IsPlain
            && sheet.Columns.TrueForAll(column => column.IsTaken || column.Term.Has(Meaning.Audit | Meaning.Other))
            && !Labels.Any;
        _doubt = isPlain
            ? null
            : "If a column names the meters, call it meter_id; if it tells import from export, call it direction and use those two words.";
        IsPlain = Clock.IsPlain && (IsWide || Values[0].Header.Equals("kwh", StringComparison.OrdinalIgnoreCase));
    }

    public Sheet Sheet { get; }

    public RowClock Clock { get; }

    public Column? Id { get; }

    public RowLabels Labels { get; }

    public List<Column> Values { get; }

    public MissingMarks MissingMarks { get; }

    /// <summary>Null unless each row is a day.</summary>
    public List<DaySlot>? Slots { get; }

    /// <summary>Whether each of <see cref="Values"/> is a meter.</summary>
    public bool IsWide { get; }

    /// <summary>Whether it is one of the contract's forms: kWh per interval, stamped at the start.</summary>
    public bool IsPlain { get; }

    public char DecimalMark { get; private set; }

    public string Shape =>
        Slots is not null ? "day-rows"
        : IsWide ? "wide"
        : "long";

    /// <summary>Which end the stamps mark, if the file or the user says.</summary>
    public Stamps? Stamps =>
        Slots is not null
            ? Formats.Stamps.Start
            : Clock.Stated
                ?? _sink.Options.Stamps
                ?? (Clock.Date.Term.Has(Meaning.UsuallyEnd) ? Formats.Stamps.End : null);

    public static ReadingsLayout Of(Sheet sheet, ValueSink sink)
    {
        var layout = new ReadingsLayout(sheet, sink, PlainWideForm.OverrulesHeader(sheet, sink.Options));
        var unit = layout.UnitOf(layout.Values[0].Term, TitleFacts.None.After(sheet.Titles));
        var isInSmallUnits = unit is Unit.WattHour or Unit.Watt || layout.Labels.NameSmallUnits;
        layout.DecimalMark = DecimalMarkSurvey.Settle(sheet, layout.Values, isInSmallUnits);
        return layout;
    }

    /// <summary>The id in a wide table's header, without a unit in brackets.</summary>
    public static string MeterName(Column column) =>
        Identifier
            .FromCell(UnitBracket(column) is > 0 and var at ? column.Header.AsSpan(0, at).TrimEnd() : column.Header)
            .ToString();

    /// <summary>The channel of a column's values in rows with that label; or <see cref="Skipped"/> or <see cref="GasVolume"/>.</summary>
    public short ChannelOf(Column column, Term label, TitleFacts facts)
    {
        var term = HeaderTerm(column).With(label);

        // In an export register's rows, generation is export, and may stand in place of the usual column's value.
        term =
            term.Has(Meaning.Generation) && label.Has(Meaning.Export) && Slots is null && Values.Count > 1
                ? term with
                {
                    Meaning = term.Meaning | Meaning.Export | Meaning.Circuit,
                    Part = $"{term.Part}generation",
                }
                : term;
        var meaning =
            term.Meaning
            | (term.Has(Meaning.Direction) ? Meaning.None : facts.Context & Meaning.Direction & ~Meaning.Behind);
        var isGasFile = _isGas || ((facts.Context & Meaning.Fuel) != 0 && (facts.Context & Meaning.Electric) == 0);
        if (term.Has(Meaning.GasUnit) || ((term.Has(Meaning.Gas) || isGasFile) && !term.Has(Meaning.Electric)))
        {
            _sink.OmitGas();
            return label.Has(Meaning.GasUnit) && !label.Has(Meaning.Gas) ? GasVolume : Skipped;
        }

        if (label.Has(Meaning.Other | Meaning.Behind | Meaning.Forecast))
        {
            var held = label.Has(Meaning.Forecast)
                ? "a forecast and not a reading"
                : "neither import nor export in a known unit, such as reactive energy or gross generation,";
            _sink.Warnings.Add(WarningCode.IgnoredRows, $"Rows that hold {held} were left out.");
            _sink.Omit(
                new Refusal(RefusalCode.Empty, $"The file holds no readings: rows that hold {held} were left out.")
            );
            return Skipped;
        }

        var unit = UnitOf(label.Unit is null ? term : label, facts);
        if (unit is null)
        {
            var cause = Labels.UnknownUnit is { } word
                ? $"The file's unit '{Refusal.Excerpt(word)}' is not known"
                : "The file states no unit";
            _sink.Warnings.Add(
                WarningCode.UnitAssumed,
                $"{cause}, so its values were read as kWh per interval. If they are not, give the unit with --unit."
            );
        }
        else if (_sink.Options.Unit is { } asked && asked != unit)
        {
            _sink.Warnings.Add(WarningCode.OptionIgnored, "The file states its unit, so --unit was not used.");
        }

        if (Clock.Stated is not null && Clock.Stated != (_sink.Options.Stamps ?? Clock.Stated))
        {
            _sink.Warnings.Add(
                WarningCode.OptionIgnored,
                "The file shows where its intervals start and end, so --stamps was not used."
            );
        }

        return _sink.Number(
            new Channel(
                ValueColumns.DirectionOf(meaning),
                unit ?? Unit.KilowattHour,
                term.Part,
                term.Has(Meaning.Circuit),
                term.Has(Meaning.PerInterval) ? Accumulation.PerInterval
                    : term.Has(Meaning.Register) ? Accumulation.Likely
                    : IsPlain ? Accumulation.Plain
                    : Accumulation.Unstated,
                Stamps ?? Formats.Stamps.Start,
                unit is null ? SuspectKw : double.PositiveInfinity,
                Clock.Zone ?? facts.Zone,
                _doubt,
                term.Has(Meaning.Net) && term.Has(Meaning.Import | Meaning.Export)
            )
        );
    }

    private void RefuseDaily()
    {
        var terms = Sheet
            .Columns.SelectMany(column => column.Kind == CellKind.Text ? column.Cells().Distinct() : [column.Header])
            .Select(Term.Of)
            .ToList();
        var context = TitleFacts.None.After(Sheet.Titles).Context;
        var hasElectricity =
            (context & Meaning.Electric) != 0
            || terms.Exists(term => term.Has(Meaning.Electric) || (term.Unit is not null && !term.Has(Meaning.Fuel)));
        if (!hasElectricity && ((context & Meaning.Fuel) != 0 || terms.Exists(term => term.Has(Meaning.Fuel))))
        {
            throw new RefusalException(Refusal.OnlyGas);
        }

        throw new RefusalException(Spacing.TooCoarse("a day or more (daily or monthly totals, with no time of day)"));
    }

    private static int UnitBracket(Column column) =>
        column.Header is [.., ')' or ']']
        && column.Header.LastIndexOfAny(['(', '[']) is > 0 and var at
        && Units.Find(column.Header[(at + 1)..^1]) is not null
            ? at
            : -1;

    private static Column? FindId(Sheet sheet, RowClock clock, bool hasSlots)
    {
        var free = sheet.Columns.FindAll(column => !column.IsTaken);

        // Among hundreds of numeric columns, one called "house" is a meter.
        var ranked = free.Where(column => free.Count < 50 || column.Kind == CellKind.Text || column.Index < 10)
            .Select(column => (Column: column, Rank: IdWords.Rank(column.Header)))
            .Where(pair => pair.Rank > 0 && HoldsIds(pair.Column, pair.Rank, clock, free, hasSlots))
            .OrderBy(pair => pair.Column.Kind == CellKind.Blank)
            .ThenByDescending(pair => pair.Rank);
        var id = sheet.HasHeader
            ? ranked.FirstOrDefault().Column
            : free.Find(column => column.Index == 0 && free.Count > 1);
        id?.IsTaken = true;
        return id;
    }

    private static bool HoldsIds(Column column, int rank, RowClock clock, List<Column> free, bool hasSlots)
    {
        var cells = column.Cells();
        var isSerial =
            cells is [{ Length: > 5 } first, _, _, ..] && first.All(char.IsAsciiDigit) && column.CountDistinct() == 1;
        var isOnlyValue =
            !hasSlots
            && (free.Count == 1 || (column.Index > clock.Date.Index && !free.Exists(other => other.Term.IsValue)));
        var isAmounts =
            column.Kind == CellKind.Number
            && !isSerial
            && (
                isOnlyValue || cells.Exists(cell => cell.AsSpan().ContainsAny('.', ',') && !Identifier.IsDamaged(cell))
            );
        var isUnique =
            cells.Count > 2 && column.CountDistinct() == cells.Count && clock.Date.CountDistinct() * 2 > cells.Count;
        var isLabels =
            cells.TrueForAll(cell =>
                cell.Length > 2
                && !cell.Any(char.IsAsciiDigit)
                && Term.Of(cell) is { IsExplained: true } term
                && term.Has(Kinds | Meaning.Direction | Meaning.Audit)
            ) && cells.Exists(cell => Term.Of(cell).Has(Kinds));
        return rank == IdWords.Certain || !(isAmounts || isLabels || (isUnique && rank == IdWords.Weak));
    }

    // A meter's name says nothing of the values, a slot's header only their direction and unit, and a column that the user chose is the load.
    private Term HeaderTerm(Column column) =>
        IsWide
            ? Term.None with
            {
                Unit =
                    UnitBracket(column) > 0
                    || (Values[0].Term.Unit is { } shared && Values[^1].Term.Unit == shared && shared != Unit.Megawatt)
                        ? column.Term.Unit
                        : null,
            }
        : Slots is not null
            ? Term.None with
            {
                Meaning = column.Term.Meaning & (Meaning.Import | Meaning.Export | Meaning.Generation | Meaning.Net),
                Unit = column.Term.Unit,
            }
        : _sink.Options.Column is not null
            ? column.Term with
            {
                Meaning = column.Term.Meaning & (Meaning.Register | Meaning.Fuel | Meaning.Electric),
            }
        : column.Term;

    private Unit? UnitOf(Term term, TitleFacts facts) =>
        term.Unit ?? facts.StatedUnit ?? _sink.Options.Unit ?? facts.HintedUnit;
}
