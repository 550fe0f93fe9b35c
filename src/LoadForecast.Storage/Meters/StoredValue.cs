using System.Runtime.InteropServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>One direction's energy in one interval, and the upload that it came from.</summary>
/// <param name="Start">Unix seconds.</param>
/// <param name="Stamp">When the upload was received, in ticks. It orders uploads: the greater is the later.</param>
/// <param name="Net">
/// An export that came with no import, as a negative net value does. A later import takes it back.
/// </param>
// The automatic layout puts the flags into the padding after Seconds.
[StructLayout(LayoutKind.Auto)]
internal readonly record struct StoredValue(
    long Start,
    int Seconds,
    double Kwh,
    long Stamp,
    bool Net = false,
    bool IsEstimated = false
)
{
    /// <summary>It took the place of another upload's value, which is lost if this one is taken back.</summary>
    public bool IsReplacement { get; init; }

    public long End => Start + Seconds;

    /// <summary>Whether it lay in the future when it was received. Such a value ends no history.</summary>
    public bool WasInFuture => Start > LatestStart(Stamp);

    /// <summary>The last start, in Unix seconds, that an upload received then can truly have: a day on.</summary>
    public static long LatestStart(long stamp) =>
        ((stamp - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerSecond) + UnixTime.Day;
}
