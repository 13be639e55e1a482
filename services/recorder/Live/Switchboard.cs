using System.Runtime.CompilerServices;
using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>
/// Connects each reader to the feed that now serves its camera and role, so that readers outlast changes of config.
/// </summary>
internal sealed class Switchboard(TimeProvider clock) : ILiveMedia
{
    private const long ViewerQueueBytes = 2 * Feed.MostKeptBytes;

    private readonly Lock gate = new();
    private readonly Dictionary<Subscription, Feed?> readers = [];
    private IReadOnlyDictionary<(string Camera, InputRole Role), Feed>? routes;
    private HashSet<string> elsewhere = [];

    public IAsyncEnumerable<MediaBatch> ReadAsync(SubscribeRequest request, long queueBytes, CancellationToken ct) =>
        ReadAsync(new Subscription(request, queueBytes, wantsNewest: false, clock), ct);

    /// <summary>For a reader to whom late video is worthless: when it falls behind, it skips to the present.</summary>
    public IAsyncEnumerable<MediaBatch> WatchAsync(SubscribeRequest request, CancellationToken ct) =>
        ReadAsync(new Subscription(request, ViewerQueueBytes, wantsNewest: true, clock), ct);

    public Feed? RecordedFeedOf(string camera) => routes?.GetValueOrDefault((camera, InputRole.Record));

    /// <param name="ofOthers">
    /// Cameras that other recorders hold. Nothing is wrong with them, so their readers hear nothing.
    /// </param>
    public void Route(IReadOnlyDictionary<(string Camera, InputRole Role), Feed> next, HashSet<string>? ofOthers = null)
    {
        lock (gate)
        {
            (routes, elsewhere) = (next, ofOthers ?? []);
            foreach (var (reader, feed) in readers.ToList())
                Connect(reader, feed);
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
                readers.Remove(reader, out var feed);
                feed?.Detach(reader);
            }
        }

        while (reader.Take() is { } rest)
            yield return rest;
    }

    private void Connect(Subscription reader, Feed? old)
    {
        var role = reader.Request.Role == InputRole.Detect ? InputRole.Detect : InputRole.Record;
        var feed = readers[reader] = routes?.GetValueOrDefault((reader.Request.Camera, role));
        if (routes is null || (feed is not null && feed == old))
            return;
        old?.Detach(reader);
        if ((old is not null || feed is null) && !elsewhere.Contains(reader.Request.Camera))
        {
            var reason = feed is null
                ? "The camera is turned off in the config."
                : "The camera's input was changed in the config.";
            reader.Offer(
                new() { Interruption = new() { TimeUs = clock.NowUs(), Cause = GapCause.Reconfigured, Reason = reason } });
            reader.Flush(TimeSpan.Zero);
        }

        feed?.Attach(reader);
    }
}
