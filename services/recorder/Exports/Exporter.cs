using System.Threading.Channels;
using Egret.Contracts;
using Egret.Os;
using Egret.Recorder.Footage;
using Egret.Recorder.Index;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Exports;

/// <summary>Writes exports, one at a time. One that a stop or a crash cut short is begun again at the next start.</summary>
internal sealed partial class Exporter(
    ExportFolder folder,
    FootageReader reader,
    Indexer indexer,
    KeepMarks marks,
    Disk disk,
    TimeProvider clock,
    ILogger<Exporter> logger) : BackgroundService
{
    public const int MostWaiting = 64;

    private readonly Channel<Export> waiting = Channel.CreateBounded<Export>(MostWaiting);

    public async Task<(Pieces Clip, long EndUs)> LayOutAsync(FootageRange range, bool timelapse, CancellationToken ct)
    {
        var selection = await reader.SelectAsync(range, settled: true, run: null, ct);
        if (selection.Lacking is { } lacking)
            throw Refusal.Unavailable(lacking);
        return (ClipLayout.Of(timelapse ? Timelapse.Of(selection) : selection, reader), selection.EndUs);
    }

    /// <summary>Its footage is protected from now until it is written.</summary>
    public bool TryQueue(Export export)
    {
        marks.Hold(export.Id, export.Range);
        var queued = waiting.Writer.TryWrite(export);
        if (!queued)
            marks.Hold(export.Id, null);
        return queued;
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            foreach (var export in folder.List().Where(export => export.InProgress))
                TryQueue(export);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            LogFailed(logger, folder.Root, error.Message);
        }

        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var export in waiting.Reader.ReadAllAsync(stoppingToken))
        {
            try
            {
                // An index that is still being rebuilt would leave footage out.
                while (!indexer.HasScanned)
                    await Task.Delay(TimeSpan.FromSeconds(1), clock, stoppingToken);
                await FootageReader.PastDamageAsync(() => WriteAsync(export, stoppingToken));
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                Fail(export.Id, (error as RpcException)?.Status.Detail ?? error.Message);
            }
            finally
            {
                marks.Hold(export.Id, null);
            }
        }
    }

    /// <summary>Returns the size of the file.</summary>
    private async Task<long> WriteAsync(Export export, CancellationToken ct)
    {
        var (clip, _) = await LayOutAsync(export.Range, export.Timelapse, ct);
        var partial = folder.PartialPath(export.Id);
        using (var file = File.OpenHandle(partial, FileMode.Create, FileAccess.Write, FileShare.Delete))
        {
            var offset = 0L;
            foreach (var pieces in clip.Read(0, clip.Length).Chunk(256))
            {
                ct.ThrowIfCancellationRequested();
                disk.Write(file, pieces, offset);
                offset += pieces.Sum(piece => (long)piece.Length);
            }

            disk.Sync(file);
        }

        folder.Change(export.Id, done =>
        {
            AtomicFile.Rename(partial, folder.VideoPath(export.Id));
            (done.InProgress, done.SizeBytes) = (false, clip.Length);
        });

        // It is still there if the export was deleted while it waited.
        File.Delete(partial);
        return clip.Length;
    }

    private void Fail(string id, string cause)
    {
        LogFailed(logger, id, cause);
        try
        {
            File.Delete(folder.PartialPath(id));
            folder.Change(id, failed => (failed.InProgress, failed.Error) = (false, cause));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // It stays in progress, and is tried again at the next start.
        }
    }

    [LoggerMessage(LogLevel.Error, "The export {Id} failed: {Cause}")]
    private static partial void LogFailed(ILogger logger, string id, string cause);
}
