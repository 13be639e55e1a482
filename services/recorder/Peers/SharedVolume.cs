using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Peers;

/// <summary>
/// Reads an absent recorder's files directly, where all recorders keep their data folders in one. It never writes.
/// </summary>
/// <param name="root">Null if they do not.</param>
internal sealed class SharedVolume(string? root, Disk disk)
{
    /// <summary>Null if the volume is not to be found there.</summary>
    public List<Recording>? Find(long volumeId, IEnumerable<HourKey> hours, FootageRange range)
    {
        try
        {
            var volume = (root is null ? [] : Directory.GetDirectories(root))
                .Select(folder => new Volume(new DataFolder(folder), disk))
                .FirstOrDefault(each => Directory.Exists(each.Root) && each.FindId() == volumeId);
            return volume is null ? null : [.. hours.SelectMany(hour => FilesIn(volume, hour, range))];
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return null;
        }
    }

    private static IEnumerable<Recording> FilesIn(Volume volume, HourKey hour, FootageRange range)
    {
        var keys = volume.RecordingsIn(hour);
        // Of a run's files that start before the range, only the last can reach into it.
        var near = keys.Where(key => key.StartUs <= range.StartUs).GroupBy(key => key.Run, (_, run) => run.Last())
            .Concat(keys.Where(key => key.StartUs > range.StartUs && key.StartUs < range.EndUs));
        foreach (var key in near)
        {
            if (RecordingReader.Read(volume.PathOf(key)) is { Table: { } table } contents && table.EndUs > range.StartUs)
                yield return Recording.Of(key, table, contents.SizeBytes) with { Source = new FolderRecordingSource(volume) };
        }
    }
}
