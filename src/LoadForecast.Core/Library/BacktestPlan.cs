namespace LoadForecast.Core;

/// <summary>A model of your own, to be scored in a backtest beside the library's.</summary>
public interface IForecastModel
{
    /// <summary>What its <see cref="ModelScore"/> is called.</summary>
    string Name { get; }

    /// <summary>Forecasts the plan's quantity for one meter. Calls come one at a time, in order of origin.</summary>
    /// <param name="past">The meter with the readings that had ended by the origin, in order of start.</param>
    /// <param name="origin">The start of the first hour to forecast.</param>
    /// <param name="hours">How many consecutive hours to return.</param>
    IReadOnlyList<ForecastHour> Forecast(MeterData past, DateTimeOffset origin, int hours);
}

/// <summary>Which past a backtest replays, and with which models.</summary>
/// <param name="From">The first origin.</param>
public sealed record BacktestPlan(DateTimeOffset From)
{
    /// <summary>Origins lie before this instant. The default is the end of the readings.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>The hours between origins. The default is 24.</summary>
    public int StepHours { get; init; } = 24;

    /// <summary>Any of <see cref="Forecasts.Models"/>. The default is the one in the options.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    /// <summary>They are scored on the same meters and hours.</summary>
    public IReadOnlyList<IForecastModel> OwnModels { get; init; } = [];

    /// <summary>What is forecast and scored. The default is import.</summary>
    public EnergyFlow Quantity { get; init; }

    /// <summary>How late readings arrive: the hours that are scored begin this long after each origin.</summary>
    public int DelayHours { get; init; }

    /// <summary>The weather of the hours after each origin. Without it they get the weather of the options.</summary>
    public IReadOnlyList<WeatherPoint>? WeatherForecast { get; init; }
}

/// <summary>One model's errors in a backtest. Each is taken for a meter first, and then averaged.</summary>
/// <param name="Model">The model's name.</param>
/// <param name="Hours">The forecast hours that were scored, over all meters.</param>
/// <param name="MaeKwh">The mean absolute error of the median.</param>
/// <param name="MaeRatio">That over the error of the same hour's average on 7 days. Below 1 is better.</param>
/// <param name="PinballKwh">The mean pinball loss of p10, p50 and p90.</param>
/// <param name="Coverage">The share of all hours from p10 to p90, which should be 0.8.</param>
public sealed record ModelScore(
    string Model,
    int Hours,
    double MaeKwh,
    double MaeRatio,
    double PinballKwh,
    double Coverage
);
