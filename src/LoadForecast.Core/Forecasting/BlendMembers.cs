using LoadForecast.Core.Models;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>A named part of a blend.</summary>
internal sealed record Member(string Name, IQuantileModel Model);

/// <summary>Which models make up the blend that serves a meter.</summary>
internal static class BlendMembers
{
    /// <summary>
    /// The members for the model that was asked for. Where it cannot serve, the meter's own stand in.
    /// </summary>
    /// <param name="lasso">Null where the meter has none, or it sits out.</param>
    /// <param name="regression">Likewise.</param>
    public static List<Member> For(
        string asked,
        LoadWindow window,
        PooledModels pooled,
        IQuantileModel? lasso = null,
        IQuantileModel? regression = null
    )
    {
        var members = PooledMembers(asked, window, pooled);
        if (regression is not null)
        {
            members.Add(new Member(ModelNames.Regression, regression));
        }

        if (members.Count > 0 && asked != ModelNames.Auto)
        {
            return members;
        }

        members.Add(new Member(ModelNames.Profile, new AdaptiveProfile(window)));
        if (lasso is not null && asked != ModelNames.Profile)
        {
            members.Add(new Member(ModelNames.Lasso, lasso));
        }

        return members;
    }

    /// <summary>
    /// A validated blend is <c>auto</c> where that was asked for or it has several members. Any other goes by its
    /// leading member.
    /// </summary>
    public static string NameOf(string asked, List<Member> members, Blend? blend)
    {
        var isValidated = blend is { Errors.Length: > 0 };
        return isValidated && (members.Count > 1 || asked == ModelNames.Auto) ? ModelNames.Auto : members[0].Name;
    }

    private static List<Member> PooledMembers(string asked, LoadWindow window, PooledModels pooled)
    {
        List<Member> members = [];
        if (ModelCatalogue.Find(asked) is not { Train: null } blended)
        {
            return members;
        }

        FeatureRows? features = null;
        foreach (var name in blended.PooledParts)
        {
            // A model that has learnt from little serves only those who ask for it by name.
            var model = pooled.Find(name, window.History.Meter);
            if (model is not null && (name == asked || model.Hours >= PooledSample.EnoughHours))
            {
                features ??= new FeatureRows(window);
                members.Add(new Member(name, model.For(features)));
            }
        }

        return members;
    }
}
