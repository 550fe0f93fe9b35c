using System.Collections.Concurrent;
using System.Threading.Channels;
using Grpc.Core;
using LoadForecast.EndToEnd.Tests.Worker.Protocol;

namespace LoadForecast.EndToEnd.Tests.Worker;

/// <summary>The host's end of the one gRPC stream that a worker opens.</summary>
internal sealed class WorkerLink : FunctionRpc.FunctionRpcBase
{
    private readonly Channel<Envelope> _outgoing = Channel.CreateUnbounded<Envelope>();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Envelope>> _replies = new();

    /// <summary>What the worker has asked the host to log.</summary>
    public ConcurrentQueue<string> Logs { get; } = new();

    public void Send(Envelope message) => _outgoing.Writer.TryWrite(message);

    /// <param name="id">The function's or the invocation's, where the reply has one.</param>
    public Task<Envelope> ReplyAsync(Envelope.ContentOneofCase kind, string id = "") =>
        Reply(kind, id).Task.WaitAsync(TimeSpan.FromMinutes(3));

    public override async Task EventStream(
        IAsyncStreamReader<Envelope> requestStream,
        IServerStreamWriter<Envelope> responseStream,
        ServerCallContext context
    )
    {
        _ = WriteAllAsync(responseStream, context.CancellationToken);
        await foreach (var message in requestStream.ReadAllAsync(context.CancellationToken))
        {
            if (message.Log is { } log)
            {
                Logs.Enqueue(log.Text);
            }

            Reply(message.ContentCase, message.Loaded?.FunctionId ?? message.Invoked?.Id ?? "").TrySetResult(message);
        }
    }

    private TaskCompletionSource<Envelope> Reply(Envelope.ContentOneofCase kind, string id) =>
        _replies.GetOrAdd($"{kind} {id}", _ => new(TaskCreationOptions.RunContinuationsAsynchronously));

    private async Task WriteAllAsync(IServerStreamWriter<Envelope> stream, CancellationToken cancel)
    {
        await foreach (var message in _outgoing.Reader.ReadAllAsync(cancel))
        {
            await stream.WriteAsync(message, cancel);
        }
    }
}
