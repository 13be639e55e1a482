using Egret.Contracts;
using Egret.Platform.Sharing;
using Egret.Recorder.Footage;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Egret.Store;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Recorder.Peers;

/// <summary>What the other recorders have of a range.</summary>
internal sealed class PeerFootage
{
    public List<Recording> Files { get; } = [];

    public List<ActivityMinute> Activity { get; } = [];

    public List<GapInfo> Gaps { get; } = [];

    /// <summary>Footage that is listed, and cannot be reached.</summary>
    public List<(Interval Interval, string Recorder)> Away { get; } = [];
}

/// <summary>
/// Asks the recorders that the cluster's index names. While that cannot be read, it asks all that were running.
/// </summary>
internal sealed class OtherRecorders(
    HoldingsTable table,
    SharedVolume shared,
    [FromKeyedServices(RecorderRegistration.Service)] IReplicas replicas,
    [FromKeyedServices(RecorderRegistration.Service)] ICameraShare share,
    TimeProvider clock)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Whether this is the one recorder that expires events.</summary>
    public bool Leads => share.Holds(CameraShare.Lead);

    public bool HaveHeld(string camera) => camera != CameraShare.Lead && replicas.HolderOf(camera) is not null;

    public async Task<PeerFootage> FindAsync(FindRequest request, CancellationToken ct)
    {
        var range = request.Range;
        var holdings = await HoldingsAsync(range, ct);
        // The holder's newest footage may not be listed yet, and gaps never are.
        var asked = replicas.Others.Where(other => holdings is null || request.WithGaps
            || other.Name == replicas.HolderOf(range.Camera) || holdings.Exists(holding => holding.Recorder == other.Name));
        var replies = await AskAsync(asked, (peer, options) => peer.FindAsync(request, options), ct);

        var findings = new PeerFootage();
        foreach (var (_, peer, reply) in replies)
        {
            var source = new PeerRecordingSource(peer);
            findings.Files.AddRange(reply.Files.Select(file => file.ToRecording(source)));
            findings.Activity.AddRange(reply.Activity.Select(minute => minute.ToActivity()));
            findings.Gaps.AddRange(reply.Gaps);
        }

        var present = replies.Select(reply => reply.Name).Append(replicas.Self).ToList();
        foreach (var away in (holdings ?? [])
                .Where(each => !each.Mounted || !present.Contains(each.Recorder))
                .GroupBy(each => each.Volume))
        {
            if (shared.Find(away.Key, away.Select(holding => new HourKey(range.Camera, holding.HourUs)), range) is { } files)
                findings.Files.AddRange(files);
            else
                findings.Away.AddRange(Interval.Union(away.SelectMany(Recorded)).Select(each => (each, away.First().Recorder)));
        }

        return findings;
    }

    public async Task<List<QuarterHour>> SummarizeAsync(string camera, CancellationToken ct) =>
    [
        .. (await AskAsync(replicas.Others, (peer, options) => peer.SummarizeAsync(new() { Camera = camera }, options), ct))
            .SelectMany(answer => answer.Reply.Quarters),
    ];

    public Task SyncMarksAsync(CancellationToken ct) =>
        AskAsync(replicas.Others, (peer, options) => peer.SyncMarksAsync(new(), options), ct);

    /// <summary>Whether the footage of every volume is listed, so that an event with none there has lost its clip.</summary>
    public Task<bool> AllAreListedAsync(CancellationToken ct) => table.AllListedAsync(ct);

    /// <summary>On any volume, whether its recorder is there or not.</summary>
    public async Task<bool> HaveFootageAsync(string camera, long startUs, long endUs, CancellationToken ct) =>
        (await table.FindAsync(camera, startUs, endUs, ct)).Count > 0;

    /// <summary>The answers of those that gave one.</summary>
    private static async Task<List<(string Name, PeerService.PeerServiceClient Peer, T Reply)>> AskAsync<T>(
        IEnumerable<Replica> asked, Func<PeerService.PeerServiceClient, CallOptions, AsyncUnaryCall<T>> ask, CancellationToken ct)
    {
        var answers = asked.Select(async replica =>
        {
            var peer = new PeerService.PeerServiceClient(replica.Calls);
            return (replica.Name, peer, await ask(peer, new(deadline: DateTime.UtcNow + Patience, cancellationToken: ct)));
        }).ToList();
        await ((Task)Task.WhenAll(answers)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        ct.ThrowIfCancellationRequested();
        return [.. answers.Where(answer => answer.IsCompletedSuccessfully).Select(answer => answer.Result)];
    }

    // What was still being recorded went on until its recorder was last heard of.
    private IEnumerable<Interval> Recorded(Holding holding) => holding.Stretches.Select(stretch => stretch.EndUs != long.MaxValue
        ? stretch
        : stretch with
        {
            EndUs = Math.Clamp(
                replicas.LastSeenUs(holding.Recorder) ?? clock.NowUs(), stretch.StartUs, holding.HourUs + Us.Hour + Us.Minute),
        });

    private async Task<List<Holding>?> HoldingsAsync(FootageRange range, CancellationToken ct)
    {
        try
        {
            return replicas.InTouch
                ? await table
                    .FindAsync(range.Camera, range.StartUs, range.EndUs, ct)
                    .WaitAsync(TimeSpan.FromSeconds(3), clock, ct)
                : null;
        }
        catch (Exception error) when (Database.IsOutage(error) || error is TimeoutException)
        {
            return null;
        }
    }
}
