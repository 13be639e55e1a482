using Egret.Contracts;
using Egret.Events.Jobs;
using Google.Protobuf;

namespace Egret.Events.Pictures;

/// <summary>When an event needs pictures, and what it says of them meanwhile.</summary>
internal static class PictureRules
{
    public const int ThumbnailHeight = 320;

    // More than a camera can have open: 200 tracks and 100 manual events.
    public static JobKind Kind { get; } = new("picture", MostWaiting: 512, MarkMissing);

    public static bool Lacks(Event evt) => evt.Pictures?.Status is PictureStatus.Pending or PictureStatus.Missing;

    /// <summary>Takes back what was promised of a first picture.</summary>
    public static void MarkMissing(Event evt)
    {
        if (evt.Pictures?.Status == PictureStatus.Pending)
            (evt.Pictures.Status, evt.HasSnapshot) = (PictureStatus.Missing, false);
    }

    /// <summary>
    /// Turns the producer's wishes in <paramref name="after"/> into facts, and returns the job that they call for.
    /// </summary>
    public static EventJob? Apply(Event? stored, Event after, long nowUs)
    {
        if (after.Best is not { } wished)
            return null;
        var before = stored is null ? null : stored.Pictures ?? new()
        {
            Status = PictureStatus.DetectStream,
            AskedUs = stored.Best?.TimeUs ?? 0,
            SnapshotWanted = stored.HasSnapshot,
        };
        var state = after.Pictures = new(before ?? new()) { AskedUs = wished.TimeUs };
        var job = new EventJob(Kind, after.Camera, after.Id, wished.ToByteArray());
        if (stored is null || (after.HasSnapshot && !state.SnapshotWanted))
        {
            (state.Status, state.SnapshotWanted, state.PendingSinceUs) = (PictureStatus.Pending, after.HasSnapshot, nowUs);
            return job;
        }

        (after.Best, after.HasSnapshot) = (Lacks(stored) ? wished : stored.Best, stored.HasSnapshot);
        // An outpost's first picture was the present one, which may not quite show its pose.
        var isNewWish = before!.AskedUs != wished.TimeUs
            || (after is { Source: EventSource.Outpost, HasEndUs: true } && !stored.HasEndUs);
        return isNewWish && state.Status != PictureStatus.MainStream ? job : null;
    }
}
