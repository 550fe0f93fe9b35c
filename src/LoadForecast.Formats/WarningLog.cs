namespace LoadForecast.Formats;

/// <summary>Something that was assumed, left out or doubted in a file that was read.</summary>
/// <param name="Code">Stable, such as <c>unit-assumed</c>.</param>
/// <param name="Message">What was done, and how to settle it.</param>
public sealed record FileWarning(string Code, string Message);

/// <summary>The stable codes of warnings.</summary>
internal static class WarningCode
{
    public const string UnitAssumed = "unit-assumed";
    public const string EncodingAssumed = "encoding-assumed";
    public const string ZoneAssumed = "time-zone-assumed";
    public const string IntervalAssumed = "interval-assumed";
    public const string LayoutAssumed = "layout-assumed";
    public const string StampsAssumed = "stamps-assumed";
    public const string ExportAssumed = "export-assumed";
    public const string IdFromName = "meter-id-from-file-name";
    public const string DamagedId = "meter-id-damaged";
    public const string GenericId = "meter-id-generic";
    public const string LookalikeId = "meter-id-lookalike";
    public const string OptionIgnored = "option-ignored";
    public const string SkippedTime = "nonexistent-time";
    public const string Conflict = "conflicting-values";
    public const string NotElectricity = "not-electricity";
    public const string CoarseInterval = "interval-too-long";
    public const string IgnoredColumn = "column-ignored";
    public const string IgnoredRows = "rows-ignored";
    public const string IgnoredFile = "file-ignored";
    public const string EmptyMeter = "meter-without-import";
    public const string Register = "register-differenced";
    public const string RegisterFault = "register-fault";
    public const string RegisterGap = "register-gap";
    public const string Negative = "negative-values";
    public const string Outlier = "outlier";
    public const string StrayDate = "stray-date";
    public const string FutureReading = "future-reading";
    public const string FixedClock = "fixed-clock";
    public const string WeatherFault = "weather-fault";
    public const string ColumnIncomplete = "column-incomplete";
    public const string Multiplied = "multiplier-applied";
    public const string BetterId = "meter-id-alternative";
    public const string MarkedMissing = "marked-missing";
    public const string Implausible = "implausible-values";
}

/// <summary>Keeps the first few warnings of each code and counts the rest, so that their number is bounded.</summary>
internal sealed class WarningLog
{
    private const int KeptPerCode = 3;

    private readonly List<FileWarning> _kept = [];
    private readonly Dictionary<string, int> _counts = [];

    public void Add(string code, string message)
    {
        var warning = new FileWarning(code, message);
        if (!_kept.Contains(warning) && (_counts[code] = _counts.GetValueOrDefault(code) + 1) <= KeptPerCode)
        {
            _kept.Add(warning);
        }
    }

    public bool Has(string code) => _counts.ContainsKey(code);

    public void AddZoneAssumed() =>
        Add(
            WarningCode.ZoneAssumed,
            "The times have no offset and were read as UTC. "
                + "If they are local, give their zone with --time-zone (timeZone)."
        );

    public void AddEncodingAssumed() =>
        Add(
            WarningCode.EncodingAssumed,
            "The file is not UTF-8 and was read as Windows-1252. If names look wrong, save it as UTF-8."
        );

    public IReadOnlyList<FileWarning> ToList()
    {
        var warnings = new List<FileWarning>(_kept);
        foreach (var (code, count) in _counts)
        {
            if (count > KeptPerCode)
            {
                warnings.Insert(
                    warnings.FindLastIndex(warning => warning.Code == code) + 1,
                    new(code, $"And {count - KeptPerCode} more of this kind.")
                );
            }
        }

        return warnings;
    }
}
