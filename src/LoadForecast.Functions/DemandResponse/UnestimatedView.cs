using LoadForecast.Core.Series;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A meter that a plan or a prediction leaves out, and why.</summary>
internal sealed class UnestimatedView(string meterId, Note reason)
{
    public string MeterId => meterId;

    public string Code => reason.Code;

    public string Reason => reason.Message;
}
