using System.Data.Common;

namespace Egret.Platform.Sharing;

/// <summary>One replica's right to work on a camera, in a cluster.</summary>
/// <param name="Epoch">Rises each time that the camera is taken.</param>
/// <param name="Earlier">What became of the camera before.</param>
public sealed record Lease(string Camera, long Epoch, Predecessor Earlier);

/// <summary>Who had a camera before its present holder.</summary>
/// <param name="IsOther">False if nobody did, or an earlier process of the same name.</param>
/// <param name="LostUs">When another was last heard of, if it did not hand over.</param>
public readonly record struct Predecessor(bool IsOther, long? LostUs = null);

/// <summary>The cameras that this process works on for one service. Outside a cluster, that is all of them.</summary>
public interface ICameraShare
{
    /// <summary>Completes when an answer may have changed. Read it before asking.</summary>
    Task Changed { get; }

    /// <summary>True also while a successor gets ready, for a service in which an overlap beats a gap.</summary>
    bool Holds(string camera);

    /// <summary>Null outside a cluster, and for a camera that is held without the lease store's word.</summary>
    Lease? LeaseOf(string camera);

    /// <summary>Whether a lease is still the newest. If so, it stays so until the transaction ends.</summary>
    Task<bool> ConfirmAsync(Lease lease, DbTransaction transaction);
}

/// <summary>Says when a camera that was just taken is in good hands, so that its last holder can let go.</summary>
public interface ICameraReadiness
{
    bool IsReady(string camera);
}

public static class CameraShare
{
    /// <summary>Held, like a camera, by one replica of each service. No camera has this name.</summary>
    public const string Lead = "*";

    public static ICameraShare Everything { get; } = new Whole();

    /// <summary>Runs <paramref name="work"/> whenever this replica leads its service, and cancels it when another does.</summary>
    public static async Task WhileLeadingAsync(this ICameraShare share, Func<CancellationToken, Task> work, CancellationToken ct)
    {
        while (true)
        {
            await share.UntilAsync(() => share.Holds(Lead), ct);
            using var term = CancellationTokenSource.CreateLinkedTokenSource(ct);
            var deposed = share.UntilAsync(() => !share.Holds(Lead), term.Token);
            var working = work(term.Token);
            var finished = await Task.WhenAny(working, deposed) == working;
            await term.CancelAsync();
            try
            {
                await working;
            }
            catch (Exception) when (!finished && !ct.IsCancellationRequested)
            {
                // It was cut short, and its successor carries on.
            }

            if (finished)
                return;
        }
    }

    public static async Task UntilAsync(this ICameraShare share, Func<bool> condition, CancellationToken ct)
    {
        ct.ThrowIfCancellationRequested();
        for (var changed = share.Changed; !condition(); changed = share.Changed)
            await changed.WaitAsync(ct);
    }

    private sealed class Whole : ICameraShare
    {
        public Task Changed { get; } = new TaskCompletionSource().Task;

        public bool Holds(string camera) => true;

        public Lease? LeaseOf(string camera) => null;

        public Task<bool> ConfirmAsync(Lease lease, DbTransaction transaction) => Task.FromResult(true);
    }
}
