using System.Security.Cryptography;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Peers;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Grpc.Core;

namespace Egret.Recorder.Footage;

internal sealed class FootageRpc(
    FootageReader reader, FootageLocator locator, ExactCut exact, KeepMarks marks, SharedMarks? shared = null)
    : FootageService.FootageServiceBase
{
    public override async Task ReadPackets(
        FootageRange request, IServerStreamWriter<MediaBatch> stream, ServerCallContext context)
    {
        var selection = await reader.SelectAsync(request, settled: false, run: null, context.CancellationToken);
        foreach (var batch in StoredPackets.Batches(selection, reader))
            await stream.WriteAsync(batch);
    }

    public override async Task ReadClip(ClipRequest request, IServerStreamWriter<ClipPart> stream, ServerCallContext context)
    {
        var selection = await reader.SelectAsync(request.Range, settled: true, run: null, context.CancellationToken);
        if (request.Exact)
            selection = await exact.ApplyAsync(selection, request.Range, context.CancellationToken);
        var header = HeaderOf(selection);
        header.Stretches.Add(request.Exact ? ClipSection.StretchesOf(selection) : []);
        await ClipLayout
            .Of(selection, reader)
            .SendAsync(header, request.Offset, request.HasLength ? request.Length : null, stream);
    }

    public override async Task<SegmentList> ListSegments(FootageRange request, ServerCallContext context) =>
        Segmenter.Cut(await reader.SelectAsync(request, settled: true, run: null, context.CancellationToken));

    public override async Task ReadSegment(
        SegmentRequest request, IServerStreamWriter<ClipPart> stream, ServerCallContext context)
    {
        if (request.PositionUs is < 0 or > FootageReader.LongestListUs)
            throw Refusal.Invalid("The segment's position is out of range.");
        var (segment, header) = await FootageReader.PastDamageAsync(() => MakeSegmentAsync(request, context.CancellationToken));
        await segment.SendAsync(header, 0, null, stream);
    }

    public override async Task ListRecordings(
        FootageRange request, IServerStreamWriter<RecordingList> stream, ServerCallContext context)
    {
        reader.Check(request, request.PlayableOnly ? FootageReader.LongestReadUs : FootageReader.LongestListUs);
        var recordings = await locator.ListAsync(request, context.CancellationToken);
        foreach (var page in recordings.Chunk(5000))
            await stream.WriteAsync(new() { Recordings = { page } });
    }

    public override async Task<GapList> ListGaps(FootageRange request, ServerCallContext context)
    {
        reader.Check(request, FootageReader.LongestListUs);
        return await locator.GapsAsync(request.Camera, request.StartUs, request.EndUs, context.CancellationToken);
    }

    public override async Task<FootageSummary> Summarize(SummaryRequest request, ServerCallContext context)
    {
        reader.CheckCamera(request.Camera);
        return new() { Quarters = { await locator.SummarizeAsync(request.Camera, context.CancellationToken) } };
    }

    public override async Task<KeepReply> Keep(KeepMark request, ServerCallContext context)
    {
        try
        {
            marks.Save(request);
            await (shared?.TellAsync(request.Id, request, context.CancellationToken) ?? Task.CompletedTask);
            return new();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Refusal.Unavailable($"The mark could not be written beside the recordings: {error.Message}");
        }
    }

    public override async Task<ReleaseReply> Release(ReleaseRequest request, ServerCallContext context)
    {
        var wasKept = marks.Remove(request.Id);
        await (shared?.TellAsync(request.Id, null, context.CancellationToken) ?? Task.CompletedTask);
        return new() { WasKept = wasKept };
    }

    private async Task<(Pieces Segment, ClipHeader Header)> MakeSegmentAsync(SegmentRequest request, CancellationToken ct)
    {
        var selection = await reader.SelectAsync(request.Range, settled: true, request.Run, ct);
        if (request is { Init: false, Window: { } window })
            selection = await exact.ApplyAsync(selection, window, ct);
        var around = request is { Init: false, Audio: not null }
            ? await reader.SelectAsync(SegmentSound.Around(request.Range), settled: false, request.Run, ct)
            : null;
        return (StoredPackets.Segment(selection, around, request, reader), HeaderOf(selection));
    }

    private static ClipHeader HeaderOf(Selection selection)
    {
        var identity = new BoxWriter(8 + (24 * selection.Excerpts.Count)).U64(selection.StartUs);
        foreach (var (file, totals, _) in selection.Excerpts)
            identity.U64(file.Key.Run).U64(totals.FirstDecodeUs).U32(totals.Frames).U32(totals.AudioFrames);
        return new() { Etag = Convert.ToHexStringLower(SHA256.HashData(identity.Written.Span), 0, 8), EndUs = selection.EndUs };
    }
}
