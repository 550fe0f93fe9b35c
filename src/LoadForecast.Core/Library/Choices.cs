namespace LoadForecast.Core;

/// <summary>Which flow through a meter is meant.</summary>
public enum EnergyFlow
{
    /// <summary>The energy taken from the grid.</summary>
    Import,

    /// <summary>The energy sent to the grid.</summary>
    Export,

    /// <summary>Import less export, which may be negative.</summary>
    Net,
}

/// <summary>The length of the periods that a forecast is given in.</summary>
public enum ForecastResolution
{
    /// <summary>Five minutes.</summary>
    FiveMinutes,

    /// <summary>A quarter of an hour.</summary>
    FifteenMinutes,

    /// <summary>Half an hour.</summary>
    ThirtyMinutes,

    /// <summary>An hour.</summary>
    Hour,

    /// <summary>01:00 to 06:00, to 10:00, to 17:00 and to 01:00, local time.</summary>
    Daypart,

    /// <summary>A local day.</summary>
    Day,
}
