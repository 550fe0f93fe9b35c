using LoadForecast.Functions.Work;
using LoadForecast.Storage.Work;
using Microsoft.Extensions.DependencyInjection;

namespace LoadForecast.EndToEnd.Tests.Faults;

/// <summary>
/// Notes which of two hosts does which work. A host that has begun one piece of a stage gives the others back until
/// the second host has begun one too, so that the quicker cannot take them all.
/// </summary>
internal sealed class TwoHosts(params WorkKind[] kinds)
{
    private readonly HashSet<(int Host, WorkKey Key)> _begun = [];

    /// <summary>The hosts that have done some of a stage's pieces.</summary>
    public int[] Of(WorkKind kind)
    {
        lock (_begun)
        {
            return [.. _begun.Where(run => run.Key.Kind == kind).Select(run => run.Host).Distinct().Order()];
        }
    }

    public void Watch(IServiceCollection services, int host)
    {
        foreach (var registered in services.Where(service => service.ServiceType == typeof(IStage)).ToList())
        {
            services.Remove(registered);
            services.AddSingleton<IStage>(provider => new WatchedStage(
                (IStage)ActivatorUtilities.CreateInstance(provider, registered.ImplementationType),
                key => TryBegin(host, key)
            ));
        }
    }

    private bool TryBegin(int host, WorkKey key)
    {
        if (!kinds.Contains(key.Kind) || key == WorkKey.Totals)
        {
            return true;
        }

        lock (_begun)
        {
            var isAhead = Of(key.Kind).SequenceEqual([host]) && !_begun.Contains((host, key));
            if (!isAhead)
            {
                _begun.Add((host, key));
            }

            return !isAhead;
        }
    }

    private sealed class WatchedStage(IStage stage, Func<WorkKey, bool> tryBegin) : IStage
    {
        public WorkKind Kind => stage.Kind;

        public Task RunAsync(Job job, CancellationToken cancel)
        {
            if (tryBegin(job.Key))
            {
                return stage.RunAsync(job, cancel);
            }

            job.Postpone(TimeSpan.FromSeconds(1));
            return Task.CompletedTask;
        }
    }
}
