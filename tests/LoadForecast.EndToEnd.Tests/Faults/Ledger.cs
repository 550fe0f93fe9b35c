using LoadForecast.Storage;
using LoadForecast.Storage.Work;

namespace LoadForecast.EndToEnd.Tests.Faults;

/// <summary>Watches a service's work from outside.</summary>
internal static class Ledger
{
    /// <summary>Returns as soon as some worker is seen to have taken up work of this kind.</summary>
    public static Task UntilRunningAsync(StorageAccount account, WorkKind kind, Func<WorkItem, bool>? also = null)
    {
        var (ledger, since) = (new WorkLedger(account, TimeProvider.System, TimeSpan.Zero), DateTimeOffset.UtcNow);
        return Eventually.GetAsync(
            () => ledger.ListAsync(default).ToListAsync().AsTask(),
            work => work.Any(item => item.Key.Kind == kind && item.HeldUntil > since && also?.Invoke(item) != false),
            $"{kind} to run",
            everyMilliseconds: 15
        );
    }
}
