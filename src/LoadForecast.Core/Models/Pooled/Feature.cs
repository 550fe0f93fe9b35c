namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The place of each of the <see cref="PooledFeatures"/> in a row. Stored models depend on this order.
/// </summary>
internal static class Feature
{
    // The load at the forecast hour's time of day on earlier days; see SameHour.
    public const int WeekMedian = 0;
    public const int MonthMedian = 1;
    public const int AlikeMedian = 2;
    public const int Yesterday = 3;
    public const int DayBefore = 4;
    public const int LastWeek = 5;
    public const int WeekMean = 6;
    public const int WeekLeast = 7;
    public const int WeekMost = 8;
    public const int MonthP10 = 9;
    public const int MonthP25 = 10;
    public const int MonthP75 = 11;
    public const int MonthP90 = 12;
    public const int MonthMean = 13;
    public const int AlikeMean = 14;
    public const int WeekdayMedian = 15;
    public const int WeekdayMean = 16;

    // The same for the hours beside it, and for the last hour before the origin.
    public const int PreviousHourWeekMedian = 17;
    public const int PreviousHourMean = 18;
    public const int PreviousHourYesterday = 19;
    public const int NextHourWeekMedian = 20;
    public const int NextHourMean = 21;
    public const int NextHourYesterday = 22;
    public const int LastHourUsual = 23;

    // The load just before the origin.
    public const int LastHour = 24;
    public const int SecondLastHour = 25;
    public const int ThirdLastHour = 26;
    public const int LastDayLeast = 27;
    public const int LastDayMost = 28;
    public const int LastSixHoursMean = 29;
    public const int LastDayMean = 30;
    public const int LastThreeDaysMean = 31;
    public const int LastWeekMean = 32;

    // The load on earlier days with a like lead-up; see Analogues.
    public const int AnalogueLower = 33;
    public const int AnalogueMedian = 34;
    public const int AnalogueUpper = 35;
    public const int AnalogueMean = 36;

    // Levels and differences of the loads above.
    public const int Level = 37;
    public const int LastHourAboveUsual = 38;
    public const int LastHourChange = 39;
    public const int LastDayLevel = 40;
    public const int LastWeekLevel = 41;
    public const int LastDayAboveWeek = 42;
    public const int MeterSize = 43;
    public const int ShareRead = 44;

    // The lead time and the calendar.
    public const int InverseLead = 45;
    public const int LogLead = 46;
    public const int Hour = 47;
    public const int HourSine = 48;
    public const int HourCosine = 49;
    public const int DayOff = 50;
    public const int Weekday = 51;

    // The temperature.
    public const int Temperature = 52;
    public const int TemperatureAnomaly = 53;
    public const int DayTemperatureChange = 54;

    // How this meter responds; see HourEffects and Analogues.
    public const int WeekdayEffect = 55;
    public const int DayKindEffect = 56;
    public const int TemperatureEffect = 57;
    public const int CarriedDeviation = 58;
    public const int Trend = 59;
    public const int Persistence = 60;
    public const int LeadUpEffect = 61;
    public const int LeadUpExpectation = 62;

    // The sky.
    public const int Darkness = 63;
    public const int DarknessAnomaly = 64;
    public const int Dampness = 65;
    public const int DaytimeDampness = 66;
}
