using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Guessing;

/// <summary>The role of each column in a table of readings, as guessed from its header and first rows.</summary>
internal sealed class ReadingsLayout
{
    private readonly ValueSink _sink;

    /// <param name="namesAreMeters">The table is in the <see cref="PlainWideForm"/>.</param>
    public ReadingsLayout(Sheet sheet, ValueSink sink, bool namesAreMeters)
    {
        Sheet = sheet;
        _sink = sink;

        // Each step takes its columns, and the later steps choose among those that are left.
        var meters = namesAreMeters ? PlainWideForm.TakeMeters(sheet, sink) : null;
        if (meters is null)
        {
            RepeatedColumns.LeaveOutCoarser(sheet, sink.Warnings);
            Slots = DaySlots.Find(sheet, sink.Options.Stamps, sink.Warnings);
        }

        Clock = new TimeColumns(sheet, sink.Options, sink.Warnings);
        Id = IdColumn.Take(sheet, Clock, hasSlots: Slots is not null);
        Labels = new RowLabels(sheet, hasIdColumn: Id is not null, sink.Warnings);
        Multiplier = sheet.Columns.Find(column => !column.IsTaken && HoldsMultipliers(column));
        Multiplier?.IsTaken = true;
        if (Clock.IsDaily && Slots is null)
        {
            throw new RefusalException(TimelessTable.RefusalOf(sheet, Clock.Date));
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
            (Values, IsWide) = ValueColumns.Find(sheet, hasIdColumn: Id is not null, Clock.IsPlain, sink);
        }

        Values.ForEach(column => column.IsTaken = true);

        IsPlain = Clock.IsPlain && (IsWide || Values[0].Header.Equals("kwh", StringComparison.OrdinalIgnoreCase));
        SlotZone = Slots is null ? null : DaySlots.ZoneOf(Slots, Id, sink);
        Channels = new ChannelChooser(this, sink);
    }

    public Sheet Sheet { get; }

    public TimeColumns Clock { get; }

    public Column? Id { get; }

    public RowLabels Labels { get; }

    public Column? Multiplier { get; }

    public List<Column> Values { get; }

    public ChannelChooser Channels { get; }

    /// <summary>Null unless each row is a day.</summary>
    public List<DaySlot>? Slots { get; }

    /// <summary>The zone whose days the slots number, where a market fixes it.</summary>
    public DateTimeZone? SlotZone { get; }

    /// <summary>Whether each of <see cref="Values"/> is a meter.</summary>
    public bool IsWide { get; }

    /// <summary>Whether it is one of the contract's forms: kWh per interval, stamped at the start.</summary>
    public bool IsPlain { get; }

    public char DecimalMark { get; private set; }

    /// <summary>Null unless another column could hold the readings.</summary>
    public ColumnCoverage? Coverage { get; private set; }

    public string Shape =>
        (Slots, IsWide) switch
        {
            (not null, _) => "day-rows",
            (_, true) => "wide",
            _ => "long",
        };

    /// <summary>Which end the stamps mark, if the file or the user says.</summary>
    public Stamps? Stamps
    {
        get
        {
            if (Slots is not null)
            {
                return Formats.Stamps.Start;
            }

            Stamps? byHeader = Clock.Date.Term.Has(Meaning.UsuallyEnd) ? Formats.Stamps.End : null;
            return Clock.Stated ?? _sink.Options.Stamps ?? ShownByRegister ?? byHeader;
        }
    }

    private Stamps? ShownByRegister { get; set; }

    /// <summary>Guesses the layout, and checks it against the rows.</summary>
    public static ReadingsLayout Of(Sheet sheet, ValueSink sink)
    {
        var layout = new ReadingsLayout(sheet, sink, PlainWideForm.OverrulesHeader(sheet, sink.Options));
        var unit = layout.Channels.UnitOf(layout.Values[0].Term, TitleFacts.None.After(sheet.Titles));
        var isInSmallUnits = unit is Unit.WattHour or Unit.Watt || layout.Labels.NameSmallUnits;
        layout.DecimalMark = DecimalMarkSurvey.Settle(sheet, layout.Values, isInSmallUnits);
        if (layout is { IsWide: false, Slots: null })
        {
            layout.ShownByRegister = layout.IsPlain ? null : StampEvidence.OfRegister(layout);
            layout.Coverage = ColumnCoverage.Of(layout);
        }

        if (!layout.IsWide)
        {
            IdColumn.OfferSupplyPoint(sheet, layout.Id, sink);
        }

        SeriesCodes.RefuseUnknown(layout);
        return layout;
    }

    /// <summary>
    /// The first meters may have none. Text such as <c>200/5</c> is a factor too, and must be refused, not passed over.
    /// </summary>
    private static bool HoldsMultipliers(Column column) =>
        MultiplierText.IsHeader(column.Header)
        && (column.Kind != CellKind.Text || column.Cells().Exists(cell => cell.Any(char.IsAsciiDigit)));
}
