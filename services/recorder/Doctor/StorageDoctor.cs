using System.Data.Common;
using Egret.Platform;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Egret.Store;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Recorder.Doctor;

/// <param name="Repair">Only while no recorder uses the folder.</param>
/// <param name="ForgetAbsent">Drops from the index the footage of disks that are not mounted.</param>
/// <param name="Recording">Whether a recorder is at work in the folder, so that its newest files are not yet finished.</param>
public sealed record DoctorOptions(bool Repair, bool ForgetAbsent = false, bool Recording = false);

/// <summary>Checks every recording against the index, and mends what can be mended.</summary>
public sealed class StorageDoctor
{
    private const int MostListed = 20;

    private readonly Dictionary<Finding, int> counts = [];
    private readonly IServiceProvider services;
    private readonly DoctorOptions options;
    private readonly TextWriter output;
    private readonly Volume volume;
    private readonly IndexReader index;
    private int unmended;

    private StorageDoctor(IServiceProvider services, DoctorOptions options, TextWriter output) =>
        (this.services, this.options, this.output, volume, index) =
            (services, options, output, services.GetRequiredService<Volume>(), services.GetRequiredService<IndexReader>());

    /// <summary>Returns whether all is well now.</summary>
    public static async Task<bool> RunAsync(DataFolder data, DoctorOptions options, TextWriter output, CancellationToken ct)
    {
        await using var services = new ServiceCollection()
            .AddSingleton(data).AddSingleton(TimeProvider.System).AddIndex().BuildServiceProvider();
        try
        {
            return await new StorageDoctor(services, options, output).RunAsync(ct);
        }
        catch (Exception error) when (Disk.IsFailure(error) || error is DbException)
        {
            throw new UserErrorException(
                $"{data.Root} cannot be checked: {error.Message} Check the disk and its permissions.", error);
        }
    }

    private static (string Fault, string? Remedy) Describe(Finding finding) => finding switch
    {
        Finding.Unindexed => ("is not in the index", "Added."),
        Finding.Misindexed => ("differs from the index", "The index now agrees."),
        Finding.Missing => ("is in the index, but is gone", "Removed from the index."),
        Finding.CutShort => ("was cut short", "Its whole fragments are kept."),
        Finding.Empty => ("was cut short before its first whole fragment", "Deleted."),
        Finding.Newer => ("was written by a newer Egret; upgrade to play it", null),
        _ => ("cannot be read; check its permissions, restore it from a backup, or delete it", null),
    };

    private async Task<bool> RunAsync(CancellationToken ct)
    {
        var database = services.GetRequiredService<IndexFile>().Database;
        var fault = await FaultOfAsync(database, ct);
        if (fault is not null)
        {
            output.WriteLine(
                $"{database.Path} {fault}. {(options.Repair ? "Rebuilding it from" : "It can be rebuilt from")} the recordings.");
            if (!options.Repair)
                return false;
            database.Delete();
        }

        var volumeId = options.Repair ? volume.Claim() : volume.FindId() ?? 0;
        var reconciler = services.GetRequiredService<Reconciler>();
        var inspection = new Inspection(volumeId, options.Repair, Thorough: true, (finding, path) =>
        {
            if (fault is null || finding != Finding.Unindexed)
                Report(finding, path);
        });
        Dictionary<string, (int Files, long Us, long Bytes)> totals = [];
        foreach (var hour in await reconciler.AllHoursAsync(volumeId, ct))
        {
            foreach (var file in await reconciler.ReconcileAsync(hour, inspection, ct))
            {
                var (files, us, bytes) = totals.GetValueOrDefault(hour.Camera);
                totals[hour.Camera] = (files + 1, us + file.EndUs - file.StartUs, bytes + file.SizeBytes);
            }
        }

        await CheckAbsentVolumesAsync(volumeId, ct);
        foreach (var (finding, count) in counts.Where(each => each.Value > MostListed))
            output.WriteLine($"Of {count - MostListed} more files, each {Describe(finding).Fault}.");
        foreach (var (camera, (files, us, bytes)) in totals.OrderBy(each => each.Key, StringComparer.Ordinal))
        {
            var length = $"{us / Us.Hour}:{TimeSpan.FromMicroseconds(us):mm\\:ss}";
            output.WriteLine($"{camera}: {length} of footage, {bytes / 1e6:0.##} MB, files: {files}");
        }

        output.WriteLine(unmended == 0 ? "The recordings and the index agree." : $"Problems that remain: {unmended}.");
        return unmended == 0;
    }

    private async Task<string?> FaultOfAsync(SqliteDatabase database, CancellationToken ct)
    {
        try
        {
            return !File.Exists(database.Path) ? "is missing" : await index.IsSoundAsync(ct) ? null : "is damaged";
        }
        catch (Exception error) when (SqliteDatabase.IsDamage(error))
        {
            return "is damaged";
        }
    }

    private async Task CheckAbsentVolumesAsync(long volumeId, CancellationToken ct)
    {
        var bytes = (await index.HoursAsync(ct)).Where(hour => hour.Volume != volumeId).Sum(hour => hour.SizeBytes);
        if (bytes == 0)
            return;
        output.Write($"{bytes / 1e6:0.#} MB of footage is on a disk that is not mounted at {volume.Root}. ");
        if (options is { Repair: true, ForgetAbsent: true })
        {
            await services.GetRequiredService<IndexWriter>().ForgetOtherVolumesAsync(volumeId, ct);
            output.WriteLine("Removed from the index.");
            return;
        }

        unmended++;
        output.WriteLine("Mount it, or if it is gone for good, run this again with --forget-absent.");
    }

    private void Report(Finding finding, string path)
    {
        var beingWritten = options.Recording && finding is Finding.CutShort or Finding.Empty or Finding.Unindexed
            && DateTime.UtcNow - File.GetLastWriteTimeUtc(path) < TimeSpan.FromMinutes(1);
        if (beingWritten)
            return;
        var (fault, remedy) = Describe(finding);
        remedy = options.Repair ? remedy : null;
        unmended += remedy is null ? 1 : 0;
        if ((counts[finding] = counts.GetValueOrDefault(finding) + 1) <= MostListed)
            output.WriteLine($"{path} {fault}. {remedy}".TrimEnd());
    }
}
