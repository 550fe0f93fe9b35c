using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// The features of the hours of one forecast. The pooled models of a blend ask for the same hours in turn, and share
/// the work.
/// </summary>
internal sealed class FeatureRows(LoadWindow window)
{
    private readonly PooledFeatures _features = new(window);
    private float[] _rows = [];
    private Anchor[] _anchors = [];
    private (int Origin, int FirstLead, int Hours) _filled;

    public LoadWindow Window => window;

    /// <summary>Hour after hour.</summary>
    public ReadOnlySpan<float> Rows => _rows.AsSpan(0, _filled.Hours * PooledFeatures.Count);

    public ReadOnlySpan<Anchor> Anchors => _anchors.AsSpan(0, _filled.Hours);

    /// <summary>False where no hour of the four weeks before the origin was read.</summary>
    public bool Fill(int origin, int firstLead, int hours)
    {
        if (_filled == (origin, firstLead, hours))
        {
            return true;
        }

        if ((_filled.Hours == 0 || _filled.Origin != origin) && !_features.MoveTo(origin))
        {
            _filled = default;
            return false;
        }

        if (_anchors.Length < hours)
        {
            _rows = new float[hours * PooledFeatures.Count];
            _anchors = new Anchor[hours];
        }

        for (var i = 0; i < hours; i++)
        {
            _anchors[i] = _features.Fill(firstLead + i, _rows.AsSpan(i * PooledFeatures.Count, PooledFeatures.Count));
        }

        _filled = (origin, firstLead, hours);
        return true;
    }
}
