using System.Data.Common;
using Egret.Events;
using Egret.Platform;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Store;
using Microsoft.Extensions.DependencyInjection;
using static Microsoft.Extensions.DependencyInjection.ActivatorUtilities;

namespace Egret.Recorder.Import;

/// <summary>
/// Copies what a Frigate has stored into a data folder. The index learns of the footage when Egret next starts.
/// </summary>
public sealed class FrigateImport
{
    private readonly FrigateFolder source;
    private readonly DataFolder data;

    /// <summary>Checks where things are, and writes nothing.</summary>
    /// <param name="database">Null to look for it in <paramref name="folder"/>.</param>
    public FrigateImport(string folder, string? database, DataFolder data)
    {
        (source, this.data) = (FrigateFolder.Find(folder, database), data);
        if (source.Overlaps(data))
        {
            throw new UserErrorException(
                $"{data.Root} would mix Egret's files with Frigate's. Choose another folder with --data.");
        }
    }

    /// <summary>Only while no recorder uses the data folder. Returns whether nothing was left out.</summary>
    public async Task<bool> RunAsync(TextWriter output, CancellationToken ct)
    {
        await using var services = new ServiceCollection().AddLogging().AddSingleton(data).AddSingleton(TimeProvider.System)
            .AddIndex().AddEventWriting().AddSingleton<StorageHealth>().AddSingleton<KeepMarks>()
            .AddSchema(PictureLimits.Schema).BuildServiceProvider();
        try
        {
            var volume = services.GetRequiredService<Volume>();
            volume.Claim();
            using var database = new FrigateDatabase(source.Database, data.PathOf("import.tmp"));
            await PictureLimits.ForgetLimitsInForceAsync(services.GetRequiredService<Database>(), ct);
            var events = CreateInstance<EventImport>(services, source, database, output);
            await events.RunAsync(ct);
            output.WriteLine($"{events.Events}\n{events.Pictures}\n{events.Incidents}");

            var (disk, journal) = (services.GetRequiredService<Disk>(), services.GetRequiredService<HourJournalFile>());
            RetentionFile.ForgetLimitsInForce(volume, disk);
            var footage = new FootageImport(
                source, database, camera => new(camera, volume, disk, journal, events.Activity), TimeProvider.System, output);
            await footage.RunAsync(ct);
            output.WriteLine(footage.Segments);
            return events.Events.LeftOut + events.Pictures.LeftOut + events.Incidents.LeftOut + footage.Segments.LeftOut == 0;
        }
        catch (DbException error)
        {
            throw new UserErrorException(
                $"{source.Database} could not be imported: {error.Message} Check that file, and Egret's disk.", error);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw new UserErrorException($"The import stopped: {error.Message} Mend that, and run this again to go on.", error);
        }
    }
}
