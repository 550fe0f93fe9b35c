using System.Numerics.Tensors;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// What the calendar and the weather explain of a load: the terms and the ridge of the model <c>regression</c>, fitted
/// so that they follow the seasons too. A history that is too short for them gets its daily profile.
/// </summary>
internal sealed class LoadModel
{
    /// <summary>Only changes slower than this are left to the <see cref="Level"/>.</summary>
    private const double LevelDays = 120;

    private readonly double _scaleKwh;
    private readonly TermChoice? _terms;
    private readonly HourlyRidge? _ridge;
    private readonly DailyProfile _profile;

    /// <param name="past">It has at least one hour that was read.</param>
    public LoadModel(LoadWindow past)
    {
        _scaleKwh = Math.Max(1e-6, past.Mean(0, past.Length));
        var targets = Array.ConvertAll(past.Kwh, kwh => Math.Log(1 + (kwh / _scaleKwh)));
        _profile = DailyProfile.Fit(past.WithLoad(targets), 0, past.Length);
        if (past.Observed >= SeasonalRegression.FewestHours)
        {
            var terms = RegressionTerms.Choose(past, past.Length, seasonHours: SeasonalShape.YearDays * 24);
            targets = [.. targets.Select((target, hour) => terms.LacksWeather(hour) ? double.NaN : target)];
            _ridge = HourlyRidge.Fit(past, terms, targets, LevelDays);
            _terms = terms.Choice;
        }

        Errors = [.. targets.Zip(TargetsIn(past), (target, fitted) => target - fitted)];
    }

    /// <summary>For each past hour, in the units of the target; NaN where it is not known.</summary>
    public double[] Errors { get; }

    public bool FollowsWeather => _terms?.Knots is not null;

    /// <summary>The target is ln(1 + load / mean load). This gives it for every hour of a window, past and future.</summary>
    public double[] TargetsIn(LoadWindow window) =>
        _ridge?.Predict(window, new RegressionTerms(window, _terms!), window.Hours.Length)
        ?? Array.ConvertAll(window.Hours, _profile.At);

    /// <summary>Turns targets into kW, in place.</summary>
    public void ToKw(Span<float> targets)
    {
        TensorPrimitives.Clamp(targets, 0, 10, targets);
        TensorPrimitives.ExpM1(targets, targets);
        TensorPrimitives.Multiply(targets, (float)_scaleKwh, targets);
    }
}
