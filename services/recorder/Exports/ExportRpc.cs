using System.Security.Cryptography;
using Egret.Contracts;
using Egret.Recorder.Footage;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Grpc.Core;

namespace Egret.Recorder.Exports;

internal sealed class ExportRpc(ExportFolder folder, Exporter exporter, Disk disk) : ExportService.ExportServiceBase
{
    private const int LongestName = 256;

    public override async Task<Export> StartExport(ExportRequest request, ServerCallContext context)
    {
        CheckName(request.Name);
        var (clip, endUs) = await exporter.LayOutAsync(request.Range, request.Timelapse, context.CancellationToken);
        var (camera, startUs) = (request.Range.Camera, request.Range.StartUs);
        var export = new Export
        {
            Id = $"{camera}_{RandomNumberGenerator.GetString("abcdefghijklmnopqrstuvwxyz0123456789", 6)}",
            Range = new() { Camera = camera, StartUs = startUs, EndUs = endUs },
            Name = string.IsNullOrWhiteSpace(request.Name) ? $"{camera} {Refusal.Time(startUs)}" : request.Name,
            Timelapse = request.Timelapse,
            InProgress = true,
        };
        try
        {
            var freeBytes = disk.SpaceAt(Directory.CreateDirectory(folder.Root).FullName).FreeBytes;
            if (clip.Length > freeBytes)
            {
                throw Refusal.Exhausted(
                    $"The export needs {clip.Length / Limits.Gigabyte:0.###} GB, and " +
                    $"{freeBytes / Limits.Gigabyte:0.###} GB are free. Export less, or download it as a clip.");
            }

            folder.Add(export);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Refusal.Unavailable($"The export cannot be written: {error.Message}");
        }

        if (exporter.TryQueue(export))
            return export;
        folder.Delete(export.Id);
        throw Refusal.Exhausted($"{Exporter.MostWaiting} exports are waiting already. Try again when some are done.");
    }

    public override Task<ExportList> ListExports(ListExportsRequest request, ServerCallContext context) =>
        Task.FromResult(new ExportList { Exports = { folder.List() } });

    public override Task<Export> GetExport(ExportId request, ServerCallContext context) => Found(folder.Find(request.Id));

    public override Task<Export> RenameExport(RenameExportRequest request, ServerCallContext context)
    {
        CheckName(request.Name);
        return Found(folder.Change(request.Id, export => export.Name = request.Name));
    }

    public override Task<Export> DeleteExport(ExportId request, ServerCallContext context) => Found(folder.Delete(request.Id));

    public override async Task ReadExport(
        ReadExportRequest request, IServerStreamWriter<ClipPart> stream, ServerCallContext context)
    {
        var export = await Found(folder.Find(request.Id));
        if (export.InProgress)
            throw Refusal.Conflict("The export is still being written.");
        if (!File.Exists(folder.VideoPath(export.Id)))
            throw Refusal.NotFound($"The export has no video. {export.Error}".TrimEnd());

        using var file = RecordingReader.Open(folder.VideoPath(export.Id));
        await new Pieces([new(RandomAccess.GetLength(file), Blocks)]).SendAsync(
            new() { Etag = $"{export.SizeBytes:x}", EndUs = export.Range.EndUs },
            request.Offset,
            request.HasLength ? request.Length : null,
            stream);

        IEnumerable<ReadOnlyMemory<byte>> Blocks(long offset)
        {
            var block = new byte[64 << 10];
            for (int count; (count = RandomAccess.Read(file, block, offset)) > 0; offset += count)
                yield return block.AsMemory(0, count);
        }
    }

    private static Task<Export> Found(Export? export) =>
        Task.FromResult(export ?? throw Refusal.NotFound("There is no export with that id."));

    private static void CheckName(string name)
    {
        if (name.Length > LongestName)
            throw Refusal.Invalid($"An export's name may have {LongestName} characters at most.");
    }
}
