using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>What each member of a blend forecast for one hour of the holdout, and what was read.</summary>
internal readonly record struct BlendTrial(Estimate[] Estimates, double Actual);

/// <summary>Runs a blend's members from rolling origins.</summary>
internal static class BlendTrials
{
    private static readonly Schedule Dense = new(Stride: Holdout.Stride, OriginsPerDay: 7);
    private static readonly Schedule Sparse = new(Stride: 29, OriginsPerDay: 3);

    /// <summary>
    /// By band of lead time: the first hour from every origin, the first day from some, and one of the later days from
    /// half of those.
    /// </summary>
    /// <param name="start">The index of the holdout's first hour.</param>
    public static List<BlendTrial>[] Run(IReadOnlyList<Member> members, LoadWindow window, int start, Effort effort)
    {
        List<BlendTrial>[] trials = [.. Enumerable.Range(0, Holdout.Bands).Select(_ => new List<BlendTrial>())];

        void Try(int origin, int firstLead, int mostHours)
        {
            var first = origin + firstLead;
            var hours = Math.Min(mostHours, window.Length - first);
            if (origin < 1 || hours < 1 || window.CountObserved(first, first + hours) == 0)
            {
                return;
            }

            var estimates = PredictEach(members, origin, firstLead, hours);
            for (var i = 0; i < hours; i++)
            {
                if (window.IsRead(first + i))
                {
                    trials[Holdout.Band(firstLead + i)].Add(new BlendTrial(estimates[i], window.Kwh[first + i]));
                }
            }
        }

        var (stride, originsPerDay) = effort == Effort.Usual && NeedFewTrials(members, window, start) ? Sparse : Dense;
        var turn = 0;
        for (var origin = start; origin < window.Length; origin += stride)
        {
            Try(origin, firstLead: 0, mostHours: turn % originsPerDay == 0 ? 24 : 1);
            if (turn % (2 * originsPerDay) == 0)
            {
                var day = 6 - (turn / (2 * originsPerDay) % 6);
                Try(origin, firstLead: 24 * day, mostHours: 24);
            }

            turn++;
        }

        return trials;
    }

    /// <returns>By hour, then by member.</returns>
    public static Estimate[][] PredictEach(IReadOnlyList<Member> members, int origin, int firstLead, int hours)
    {
        Estimate[][] byHour = [.. Enumerable.Range(0, hours).Select(_ => new Estimate[members.Count])];
        var estimates = new Estimate[hours];
        for (var m = 0; m < members.Count; m++)
        {
            members[m].Model.Predict(origin, firstLead, estimates);
            for (var i = 0; i < hours; i++)
            {
                byHour[i][m] = estimates[i];
            }
        }

        return byHour;
    }

    /// <summary>
    /// A home's hours are so noisy that its weights stay near their priors however often it is tried. A load that has
    /// a regression is smooth, and a short holdout has few hours to spare.
    /// </summary>
    private static bool NeedFewTrials(IReadOnlyList<Member> members, LoadWindow window, int start) =>
        window.Length - start >= Holdout.MostHours && members.All(member => member.Name != ModelNames.Regression);

    /// <param name="Stride">Hours between origins. It shares no factor with 24.</param>
    /// <param name="OriginsPerDay">A whole day is tried from one origin in so many.</param>
    private sealed record Schedule(int Stride, int OriginsPerDay);
}
