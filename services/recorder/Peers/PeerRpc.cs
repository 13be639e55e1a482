using Egret.Contracts;
using Egret.Recorder.Footage;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Recorder.Peers;

internal sealed class PeerRpc(
    Catalog catalog, DamageCheck check, Volume volume, SharedMarks marks, Drainer drainer, DrainReceiver receiver)
    : PeerService.PeerServiceBase
{
    private const int LargestReadBytes = 64 << 20;

    private readonly FolderRecordingSource source = new(volume);

    public override async Task<FindReply> Find(FindRequest request, ServerCallContext context)
    {
        var (camera, startUs, endUs, ct) =
            (request.Range.Camera, request.Range.StartUs, request.Range.EndUs, context.CancellationToken);
        var files = await catalog.FindAsync(camera, startUs, endUs, ct);
        files = request.PlayableOnly ? check.Playable(files) : files;
        var reply = new FindReply { Files = { files.Select(file => file.ToMessage()) } };
        if (request.WithActivity)
        {
            reply.Activity.Add(
                (await catalog.ActivityAsync(camera, startUs, endUs, ct)).Minutes.Select(each => each.ToMessage()));
        }

        if (request.WithGaps)
            reply.Gaps.Add(await catalog.GapsAsync(camera, startUs, endUs, ct));
        return reply;
    }

    public override async Task<FootageSummary> Summarize(SummaryRequest request, ServerCallContext context) =>
        new() { Quarters = { await catalog.SummarizeAsync(request.Camera, context.CancellationToken) } };

    public override Task<Table> ReadTable(FileKey request, ServerCallContext context) =>
        Guarded(request, key => source.TableOf(key)?.ToMessage() ?? throw new IOException());

    public override Task<Bytes> ReadBytes(BytesRequest request, ServerCallContext context) => Guarded(request.Key, key =>
    {
        if (request is not { Offset: >= 0, Length: >= 0 and <= LargestReadBytes })
            throw Refusal.Invalid("The offset or the length is out of range.");
        using var file = source.Open(key);
        return new Bytes { Data = UnsafeByteOperations.UnsafeWrap(file.Read(request.Offset, request.Length)) };
    });

    public override async Task<Nothing> SyncMarks(Nothing request, ServerCallContext context)
    {
        await marks.SyncAsync(context.CancellationToken);
        return new();
    }

    public override Task Drain(Nothing request, IServerStreamWriter<DrainProgress> stream, ServerCallContext context) =>
        Explained(drainer.RunAsync(line => stream.WriteAsync(new() { Line = line }), context.CancellationToken));

    public override Task<Nothing> PutFile(Chunk request, ServerCallContext context) =>
        Explained(receiver.PutAsync(request, context.CancellationToken));

    public override Task<Nothing> PutJournal(HourJournal request, ServerCallContext context) =>
        Explained(receiver.PutAsync(request, context.CancellationToken));

    private static async Task<Nothing> Explained(Task work)
    {
        try
        {
            await work;
            return new();
        }
        catch (Exception error) when (Disk.IsFailure(error) || Store.Database.IsOutage(error))
        {
            throw Refusal.Unavailable(error.Message);
        }
    }

    private Task<T> Guarded<T>(FileKey? file, Func<RecordingKey, T> read)
    {
        var key = file.ToKey();
        try
        {
            return Task.FromResult(read(key));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            check.Suspect(key);
            throw Refusal.Unavailable($"The recording of {Refusal.Time(key.StartUs)} was deleted or cannot be read. Try again.");
        }
    }
}
