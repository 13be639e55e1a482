using System.Security.Cryptography;
using Egret.Contracts;
using Egret.Platform.Sharing;
using Egret.Recorder.Exports;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Recorder.Peers;

/// <summary>Empties a recorder. A file is deleted only once another has it safe, so this can be stopped and run again.</summary>
internal sealed class Drainer(
    Volume volume,
    HourJournalFile journal,
    RecentChanges changes,
    Disk disk,
    FootageDeleter deleter,
    RetentionFile retention,
    ExportFolder exports,
    SharedMarks marks,
    OtherRecorders others,
    HoldingsPublisher holdings,
    [FromKeyedServices(RecorderRegistration.Service)] IReplicas replicas,
    TimeProvider clock)
{
    private const int ChunkBytes = 4 << 20;

    private bool running;

    private RetentionState Retention => retention.Read(disk.SpaceAt(volume.Root));

    public async Task RunAsync(Func<string, Task> say, CancellationToken ct)
    {
        if (!replicas.Others.Any(other => !other.Leaving))
            throw Refusal.Conflict("No other recorder is there to take over. Start one first.");
        // The others would delete at once what is held here.
        if (Retention is { HeldId: not "", HasPendingChange: true })
            throw Refusal.Conflict("A change of the limits waits to be confirmed. Confirm it or undo it first: egret storage");
        if (Interlocked.Exchange(ref running, true))
            throw Refusal.Conflict("It is being drained already.");
        try
        {
            await say("Handing the cameras over.");
            await replicas.LeaveAsync(ct);
            while (changes.OpenFiles.Any() || exports.List().Any(export => export.InProgress))
                await Task.Delay(TimeSpan.FromMilliseconds(200), clock, ct);
            await marks.SyncAsync(ct);
            await others.SyncMarksAsync(ct);

            foreach (var camera in volume.Cameras().ToList())
            {
                foreach (var hour in volume.HoursOf(camera, newestFirst: true).ToList())
                    await say($"{hour.Folder}: {await MoveAsync(hour, ct)} files moved.");
            }

            foreach (var export in exports.List().ToList())
                await MoveAsync(export, ct);
            await holdings.PublishAsync(ct);
            await say($"{replicas.Self} holds nothing now, and can be stopped.");
        }
        finally
        {
            running = false;
        }
    }

    private static async Task SendAsync(PeerService.PeerServiceClient peer, string path, Chunk template, CancellationToken ct)
    {
        using var file = RecordingReader.Open(path);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (buffer, length) = (new byte[ChunkBytes], RandomAccess.GetLength(file));
        for (var (offset, last) = (0L, false); !last;)
        {
            var count = await RandomAccess.ReadAsync(file, buffer, offset, ct);
            hash.AppendData(buffer, 0, count);
            var chunk = new Chunk(template) { Offset = offset, SizeBytes = length, Data = ByteString.CopyFrom(buffer, 0, count) };
            offset += count;
            last = count == 0 || offset >= length;
            if (last)
                chunk.Sha256 = ByteString.CopyFrom(hash.GetHashAndReset());
            await peer.PutFileAsync(chunk, cancellationToken: ct);
        }
    }

    private async Task<int> MoveAsync(HourKey hour, CancellationToken ct)
    {
        var keys = volume.TryList(hour) ?? throw new IOException($"{volume.PathOf(hour)} cannot be read. Check its permissions.");
        var lines = journal.Read(hour);
        var state = Retention;
        var notes = new HourJournal
        {
            Camera = hour.Camera,
            HourUs = hour.StartUs,
            InheritedUntilUs = state.Inherited is { UntilUs: var untilUs } && untilUs > hour.StartUs ? untilUs : 0,
            Limits = state.Wanted.Cameras.GetValueOrDefault(hour.Camera),
            Activity = { lines.Select(line => line.Activity?.ToMessage()).OfType<Minute>() },
            Gaps =
            {
                lines.Select(line => line.Gap).OfType<Gap>().Select(gap =>
                    new GapInfo { StartUs = gap.StartUs, EndUs = gap.EndUs, Cause = gap.Cause, Reason = gap.Reason ?? "" }),
            },
        };
        await ToOneWithRoomAsync(hour.Camera, async peer =>
        {
            // First, or retention there would judge the files without it.
            await peer.PutJournalAsync(notes, cancellationToken: ct);
            foreach (var key in keys.Where(key => File.Exists(volume.PathOf(key))))
            {
                await SendAsync(peer, volume.PathOf(key), new() { Recording = key.ToMessage() }, ct);
                deleter.Remove(key);
            }
        });
        File.Delete(journal.PathOf(hour));
        changes.Touched(hour);
        return keys.Count;
    }

    private async Task MoveAsync(Export export, CancellationToken ct)
    {
        // One that failed has no video.
        if (File.Exists(exports.VideoPath(export.Id)))
        {
            await ToOneWithRoomAsync(export.Range.Camera, peer =>
                SendAsync(peer, exports.VideoPath(export.Id), new() { Export = export }, ct));
        }

        exports.Delete(export.Id);
    }

    private async Task ToOneWithRoomAsync(string camera, Func<PeerService.PeerServiceClient, Task> send)
    {
        foreach (var other in replicas
                .Others.Where(other => !other.Leaving)
                .OrderBy(other => other.Name != replicas.HolderOf(camera)))
        {
            try
            {
                await send(new(other.Calls));
                return;
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.ResourceExhausted)
            {
                // The next may have room.
            }
        }

        throw Refusal.Exhausted("No other recorder has room for the rest. Add one, or a larger disk, and drain again.");
    }
}
