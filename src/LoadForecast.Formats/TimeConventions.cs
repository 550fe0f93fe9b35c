namespace LoadForecast.Formats;

/// <summary>Which end of its interval a timestamp marks.</summary>
public enum Stamps
{
    /// <summary>The interval begins at its timestamp.</summary>
    Start = 0,

    /// <summary>The interval ends at its timestamp.</summary>
    End = 1,
}

/// <summary>How a date such as 01/02/2024 is meant.</summary>
public enum DateOrder
{
    /// <summary>The day comes first.</summary>
    Dmy,

    /// <summary>The month comes first.</summary>
    Mdy,
}

/// <summary>Whether times without an offset follow their zone's clock changes.</summary>
public enum ClockKind
{
    /// <summary>They follow them, as the clock on the wall does.</summary>
    Wall,

    /// <summary>They stay in the zone's winter time all year.</summary>
    Standard,
}
