using System.Collections.Immutable;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>What one row of readings holds.</summary>
/// <param name="Month">As yyyyMM.</param>
/// <param name="Readings">The intervals that have an import.</param>
/// <param name="First">The first start, in Unix seconds, of import or export.</param>
/// <param name="End">The last end, of import or export.</param>
/// <param name="ImportEnd">The last end of an import that was not in the future when it came, if there is one.</param>
internal sealed record MonthSummary(int Month, int Readings, long First, long End, long? ImportEnd)
{
    /// <summary>How many raw values the row keeps. Null where they have not been counted.</summary>
    public int? RawValues { get; init; }

    /// <summary>As <see cref="ImportEnd"/>, for the export of a month that has no import.</summary>
    public long? ExportEnd { get; init; }
}

/// <summary>What the stored fit was made from.</summary>
/// <param name="Origin">The end of the readings that it saw, in Unix seconds.</param>
/// <param name="Inputs">A digest of the attributes, settings, weather, events and pooled models that it saw.</param>
/// <param name="Outdated">Its readings were corrected. It serves until it is replaced.</param>
internal sealed record FitState(long Origin, string Inputs, bool Outdated = false)
{
    /// <summary>A digest of the meters among which its partners were sought.</summary>
    public string? Candidates { get; init; }

    /// <summary>The partner whose readings enter its forecast, if any.</summary>
    public string? UsedPartnerId { get; init; }
}

/// <summary>What the stored forecast was made from, and what lists show of it.</summary>
/// <param name="Inputs">A digest of everything that it depends on.</param>
/// <param name="Origin">Null, as is the model, where no forecast could be made.</param>
internal sealed record ForecastState(string Inputs, long? Origin, string? Model, DataQuality Quality)
{
    /// <summary>Null where it is not known. The forecast then does not go on record.</summary>
    public DateTimeOffset? IssuedAt { get; init; }

    /// <summary>When the first of the meter's forecasts that have an <see cref="IssuedAt"/> was issued.</summary>
    public DateTimeOffset? FirstIssuedAt { get; init; }
}

/// <summary>
/// A meter's own row. Every change to its readings, fit or forecast rewrites this row in the same transaction, on
/// condition that it is as it was read: so slow work cannot overwrite newer work, nor bring back a meter that was
/// deleted.
/// </summary>
internal sealed record MeterRecord(string Id)
{
    public ImmutableSortedDictionary<MeterField, StampedText> Attributes { get; init; } =
        ImmutableSortedDictionary<MeterField, StampedText>.Empty;

    /// <summary>See <see cref="GroupHistory"/>. Null until its group has been stated twice.</summary>
    public StampedText[]? GroupStatements { get; init; }

    /// <summary>In order of month.</summary>
    public MonthSummary[] Months { get; init; } = [];

    /// <summary>Null until readings have been deleted.</summary>
    public ReadingDeletion[]? Deletions { get; init; }

    /// <summary>Counts the changes to its readings.</summary>
    public long Revision { get; init; }

    public FitState? Fit { get; init; }

    public ForecastState? Forecast { get; init; }

    public LiveScore? Live { get; init; }

    public MeterInfo Info() => MeterAttributes.InfoOf(this);

    public long? FirstStart() => Months.FirstOrDefault()?.First;

    public long? End() => Months.LastOrDefault()?.End;

    public long? ImportEnd() => Months.LastOrDefault(month => month.ImportEnd is not null)?.ImportEnd;

    /// <summary>
    /// The end of the import that it is forecast from: all of it but any <see cref="StrayDates"/>. For a meter without
    /// import, the end of its export.
    /// </summary>
    public long? HistoryEnd() =>
        Months
            .Take(StrayDates.SoundCount<MonthSummary>(Months, month => (month.First, month.End, month.Readings)))
            .LastOrDefault(month => month.ImportEnd is not null)
            ?.ImportEnd
        ?? Months.Max(month => month.ExportEnd);
}
