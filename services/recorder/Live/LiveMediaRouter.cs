using System.Runtime.CompilerServices;
using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>
/// Connects each reader to the input that now serves its camera and role, so that readers outlast changes of config.
/// </summary>
internal sealed class LiveMediaRouter(TimeProvider clock) : ILiveMedia
{
    private const long ViewerQueueBytes = 2 * InputBroadcaster.MostKeptBytes;

    private readonly Lock gate = new();
    private readonly Dictionary<Subscription, InputBroadcaster?> readers = [];
    private IReadOnlyDictionary<(string Camera, InputRole Role), InputBroadcaster>? routes;
    private HashSet<string> elsewhere = [];

    public IAsyncEnumerable<MediaBatch> ReadAsync(SubscribeRequest request, long queueBytes, CancellationToken ct) =>
        ReadAsync(new Subscription(request, queueBytes, wantsNewest: false, clock), ct);

    /// <summary>For a reader to whom late video is worthless: when it falls behind, it skips to the present.</summary>
    public IAsyncEnumerable<MediaBatch> WatchAsync(SubscribeRequest request, CancellationToken ct) =>
        ReadAsync(new Subscription(request, ViewerQueueBytes, wantsNewest: true, clock), ct);

    public InputBroadcaster? RecordedInputOf(string camera) => routes?.GetValueOrDefault((camera, InputRole.Record));

    /// <param name="ofOthers">
    /// Cameras that other recorders hold. Nothing is wrong with them, so their readers hear nothing.
    /// </param>
    public void Route(
        IReadOnlyDictionary<(string Camera, InputRole Role), InputBroadcaster> next, HashSet<string>? ofOthers = null)
    {
        lock (gate)
        {
            (routes, elsewhere) = (next, ofOthers ?? []);
            foreach (var (reader, broadcaster) in readers.ToList())
                Connect(reader, broadcaster);
        }
    }

    /// <summary>Sends on what has waited too long because nothing came after it.</summary>
    public void Flush()
    {
        lock (gate)
        {
            foreach (var reader in readers.Keys)
                reader.Flush(TimeSpan.Zero);
        }
    }

    public RecorderStatus Status()
    {
        var status = new RecorderStatus();
        foreach (var served in routes?.GroupBy(route => route.Value, route => route.Key) ?? [])
        {
            var input = served.Key.Status();
            input.Camera = served.First().Camera;
            input.Roles.Add(served.Select(route => route.Role));
            status.Inputs.Add(input);
        }

        return status;
    }

    private async IAsyncEnumerable<MediaBatch> ReadAsync(Subscription reader, [EnumeratorCancellation] CancellationToken ct)
    {
        lock (gate)
            Connect(reader, null);
        try
        {
            using (ct.Register(reader.Close))
            {
                while (await reader.WaitAsync() && !ct.IsCancellationRequested)
                {
                    if (reader.Take() is { } batch)
                        yield return batch;
                }
            }
        }
        finally
        {
            lock (gate)
            {
                readers.Remove(reader, out var broadcaster);
                broadcaster?.Detach(reader);
            }
        }

        while (reader.Take() is { } rest)
            yield return rest;
    }

    private void Connect(Subscription reader, InputBroadcaster? old)
    {
        var role = reader.Request.Role == InputRole.Detect ? InputRole.Detect : InputRole.Record;
        var broadcaster = readers[reader] = routes?.GetValueOrDefault((reader.Request.Camera, role));
        if (routes is null || (broadcaster is not null && broadcaster == old))
            return;
        old?.Detach(reader);
        if ((old is not null || broadcaster is null) && !elsewhere.Contains(reader.Request.Camera))
        {
            var reason = broadcaster is null
                ? "The camera is turned off in the config."
                : "The camera's input was changed in the config.";
            reader.Offer(
                new() { Interruption = new() { TimeUs = clock.NowUs(), Cause = GapCause.Reconfigured, Reason = reason } });
            reader.Flush(TimeSpan.Zero);
        }

        broadcaster?.Attach(reader);
    }
}
