using System.Collections.Concurrent;
using Egret.TranscodeProxy.Segments;

namespace Egret.TranscodeProxy.Tests;

public sealed class SchedulingTests
{
    private readonly ConcurrentDictionary<string, (TaskCompletionSource<byte[]> Result, CancellationToken Stop)> running = [];
    private readonly Transcodes transcodes;

    public SchedulingTests() => transcodes = new(
        (source, ct) => (running[source.Key.SourceHash] = (new(), ct)).Item1.Task.WaitAsync(ct), new(1000), maxRunning: 1);

    [Fact]
    public void The_cache_drops_the_least_recently_used_to_stay_within_its_bytes()
    {
        var cache = new SegmentCache(100);
        cache.Add(Source("a").Key, new byte[40]);
        cache.Add(Source("b").Key, new byte[40]);
        cache.Find(Source("a").Key);
        cache.Add(Source("c").Key, new byte[50]);
        cache.Add(Source("d").Key, new byte[101]);

        Assert.Equal("ac", string.Concat("abcd".Where(name => cache.Contains(Source($"{name}").Key))));
        Assert.Equal(90, cache.Stats.SizeBytes);
    }

    [Fact]
    public async Task A_transcode_outlives_one_of_its_viewers_while_others_wait_their_turn()
    {
        using var leaver = new CancellationTokenSource();
        var (left, stayed) = (transcodes.GetAsync(Source("a"), leaver.Token), transcodes.GetAsync(Source("a"), default));
        await Eventually.TrueAsync(() => running.ContainsKey("a"));
        var queued = transcodes.GetAsync(Source("b"), default);
        await transcodes.MakeAheadAsync(Source("c"), default);

        await leaver.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => left);
        Assert.Equal((2, 1), (transcodes.Stats.TranscodesPending, transcodes.Stats.TranscodesStarted));

        running["a"].Result.SetResult([1]);
        Assert.Equal([1], await stayed);
        await Eventually.TrueAsync(() => running.ContainsKey("b"));
        running["b"].Result.SetException(new IOException());
        await Assert.ThrowsAsync<IOException>(() => queued);
        Assert.Equal((0, 1), (transcodes.Stats.TranscodesPending, transcodes.Stats.Entries));
    }

    [Fact]
    public async Task A_segment_made_ahead_stops_with_the_viewer_who_took_it_over()
    {
        using var viewer = new CancellationTokenSource();
        var ahead = transcodes.MakeAheadAsync(Source("a"), default);
        await Eventually.TrueAsync(() => running.ContainsKey("a"));
        var watching = transcodes.GetAsync(Source("a"), viewer.Token);

        await viewer.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => watching);
        await ahead;
        Assert.Equal((true, 1), (running["a"].Stop.IsCancellationRequested, transcodes.Stats.TranscodesStarted));
    }

    private static SegmentSource Source(string name) => new([], [], new(name, 0, new ProxySettings().Rendition));
}
