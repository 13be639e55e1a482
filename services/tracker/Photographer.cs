using Egret.Contracts;
using Egret.Store;
using Egret.Store.Events;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Egret.Tracker;

/// <summary>
/// Stores pictures of one camera's events. An event's first is worth decoding again; a better one is taken only while
/// its frame is at hand, or a busy machine would fall ever further behind. Pictures from the main stream replace them.
/// </summary>
internal sealed partial class Photographer(
    DecoderService.DecoderServiceClient decoder, EventPictures pictures, ILogger<Photographer> logger)
{
    public const int ThumbnailHeight = 320;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Dictionary<string, Taken> taken = [];

    /// <summary>Learns what an earlier tracker has taken of an event that is still open.</summary>
    public async Task ResumeAsync(Event stored, CancellationToken ct)
    {
        if (await pictures.ReadAsync(stored, PictureKind.Thumbnail, ct) is not null)
            taken[stored.Id] = new(stored.Best, stored.HasSnapshot, stored.Best?.TimeUs);
    }

    /// <returns>The changes, with the best pose and the snapshot flag of the pictures that are stored.</returns>
    public async Task<List<EventChange>> IllustrateAsync(IReadOnlyList<EventChange> changes, int quality, CancellationToken ct)
    {
        // All at once, before their frames are gone.
        var results = await Task.WhenAll(changes.Select(change => TakeAsync(change, quality, ct)));
        List<EventChange> illustrated = [];
        foreach (var (change, now) in changes.Zip(results))
        {
            var before = taken.GetValueOrDefault(change.After.Id, now);
            illustrated.Add(new() { Kind = change.Kind, Before = before.Apply(change.Before), After = now.Apply(change.After) });
            taken[change.After.Id] = now;
            if (change.Kind == ChangeKind.End)
                taken.Remove(change.After.Id);
        }

        return illustrated;
    }

    /// <returns>The event with the pose that its pictures now show; null if they were not replaced.</returns>
    public async Task<Event?> ReplaceAsync(Event stored, PicturedSubject subject, ByteString snapshot, CancellationToken ct)
    {
        // It has come to want a snapshot since it was asked for, and is asked for again.
        if (stored.HasSnapshot && snapshot.IsEmpty)
            return null;
        try
        {
            // The snapshot first: the pose's box is drawn on it, and the thumbnail needs none.
            if (stored.HasSnapshot)
                await pictures.SaveAsync(stored, PictureKind.Snapshot, snapshot.Memory, ct);
        }
        catch (Exception error) when (IsStorageFailure(error))
        {
            return null;
        }

        try
        {
            await pictures.SaveAsync(stored, PictureKind.Thumbnail, subject.Thumbnail.Memory, ct);
        }
        catch (Exception error) when (IsStorageFailure(error))
        {
            // The earlier one stays.
        }

        if (!stored.HasEndUs)
            taken[stored.Id] = new(subject.Pose, stored.HasSnapshot, TriedUs: null, FromMainStream: true);
        return new(stored) { Best = subject.Pose };
    }

    private static bool IsStorageFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException || Database.IsOutage(error);

    private async Task<Taken> TakeAsync(EventChange change, int quality, CancellationToken ct)
    {
        var visit = change.After;
        var have = taken.GetValueOrDefault(visit.Id);
        var lacking = have.Pose is null || (visit.HasSnapshot && !have.HasSnapshot);
        if (have.FromMainStream && !lacking)
            return have;
        // What failed is tried again at the end, by when it is in the recording.
        if (ct.IsCancellationRequested || (have.TriedUs == visit.Best.TimeUs && !(lacking && change.Kind == ChangeKind.End)))
            return have;

        async Task<Picture> AskAsync(PictureRequest request)
        {
            (request.Camera, request.TimeUs, request.OnlyIfDecoded) = (visit.Camera, visit.Best.TimeUs, !lacking);
            return await decoder.GetPictureAsync(request, deadline: DateTime.UtcNow + Patience, cancellationToken: ct);
        }

        try
        {
            var thumbnail = AskAsync(new() { SquareAround = visit.Best.Box, Height = ThumbnailHeight });
            var made = await Task.WhenAll<Picture>(
                visit.HasSnapshot ? [thumbnail, AskAsync(new() { Quality = quality })] : [thumbnail]);
            foreach (var (picture, kind) in made.Zip([PictureKind.Thumbnail, PictureKind.Snapshot]))
                await pictures.SaveAsync(visit, kind, picture.Jpeg.Memory, ct);
            return new(visit.Best, visit.HasSnapshot, visit.Best.TimeUs);
        }
        catch (Exception error) when (error is RpcException or OperationCanceledException || IsStorageFailure(error))
        {
            var cause = error is RpcException call ? $"the decoder answered {call.StatusCode}." : error.Message;
            if (lacking && change.Kind == ChangeKind.End && !ct.IsCancellationRequested)
                LogNoPicture(logger, visit.Camera, visit.Id, cause);
            return have with { TriedUs = visit.Best.TimeUs };
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Camera}: event {Id} has no picture: {Cause}")]
    private static partial void LogNoPicture(ILogger logger, string camera, string id, string cause);

    /// <param name="Pose">What the stored pictures show; null if there are none.</param>
    /// <param name="TriedUs">The moment last asked for.</param>
    private readonly record struct Taken(Pose? Pose, bool HasSnapshot, long? TriedUs, bool FromMainStream = false)
    {
        public Event Apply(Event visit) => new(visit) { Best = Pose ?? visit.Best, HasSnapshot = HasSnapshot };
    }
}
