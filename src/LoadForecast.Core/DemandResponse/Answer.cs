using System.Diagnostics.CodeAnalysis;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse;

/// <summary>A value, or the reason why the meter's data allow none.</summary>
internal sealed record Answer<T>(T? Value, Note? Reason)
    where T : class
{
    [MemberNotNullWhen(false, nameof(Value))]
    [MemberNotNullWhen(true, nameof(Reason))]
    public bool IsRefused => Value is null;

    public static implicit operator Answer<T>(T value) => new(value, null);

    public static implicit operator Answer<T>(Note reason) => new(null, reason);
}
