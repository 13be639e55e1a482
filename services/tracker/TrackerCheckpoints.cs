using System.Data.Common;
using Egret.Contracts;
using Egret.Events;
using Egret.Platform.Sharing;

namespace Egret.Tracker;

/// <summary>
/// Commits one camera's reports together with its tracker's state; under a lease, only while that lease is the newest.
/// </summary>
internal sealed class TrackerCheckpoints(
    string camera, Lease? lease, ICameraShare share, EventWriter writer, EventRecovery recovery)
{
    /// <summary>Whether a successor gets the observations since the last commit again, as in a cluster.</summary>
    public bool IsReplayed => lease is not null;

    /// <summary>Goes on from where the camera's last tracker committed. With nothing to go on from, ends what is open.</summary>
    public async Task<CameraTracker> ResumeAsync(CancellationToken ct)
    {
        var state = await writer.ResumeAsync(camera, ct);
        var open = await recovery.FindOpenAsync(EventSource.Tracker, [camera], ct);
        // A version that saves no state may have run since, and ended these events or opened others.
        if (state is not null
            && CameraTracker.Restore(state) is { } restored
            && restored.Open.Select(each => each.Id).ToHashSet().SetEquals(open.Events.Select(evt => evt.Id)))
        {
            restored.IsResuming = true;
            return restored;
        }

        var fresh = new CameraTracker();
        if (open is not ([], []))
            await CommitAsync(await recovery.EndAsync(open, ct), fresh, ct);
        return fresh;
    }

    /// <exception cref="OperationCanceledException">Also when another tracker has taken the camera.</exception>
    public Task CommitAsync(EventReport report, CameraTracker tracker, CancellationToken ct) =>
        writer.RecordAsync(report with { Checkpoint = new(camera, tracker.Save(), lease is null ? null : FenceAsync) }, ct);

    private async Task FenceAsync(DbTransaction transaction)
    {
        if (!await share.ConfirmAsync(lease!, transaction))
            throw new OperationCanceledException("Another tracker has taken the camera.");
    }
}
