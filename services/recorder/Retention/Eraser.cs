using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>The only place where footage is deleted. It needs no index, which on a full disk may not be writable.</summary>
internal sealed class Eraser(Volume volume, KeepMarks marks, RecentChanges changes, StorageHealth health, TimeProvider clock)
{
    /// <summary>Returns the bytes freed: 0 if the file is protected, open, gone or refuses.</summary>
    public long Delete(RecordingKey key, long? endUs = null)
    {
        var file = new FileInfo(volume.PathOf(key));
        if (changes.IsOpen(key) || !file.Exists)
            return 0;
        var bytes = file.Length;
        long EndUs() => endUs ??= RecordingReader.Read(file.FullName).Table?.EndUs ?? key.StartUs + RecordingKey.LongestUs;
        try
        {
            if (!marks.UnlessKept(key, EndUs, file.Delete))
                return 0;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            health.Warn("deleting", $"Some old recordings in {volume.Root} cannot be deleted. Check their permissions.");
            return 0;
        }

        changes.Deleted(key);
        return bytes;
    }

    /// <summary>For a file that is safe on another recorder, where any mark protects it too.</summary>
    public void DeleteMoved(RecordingKey key)
    {
        File.Delete(volume.PathOf(key));
        changes.Deleted(key);
    }

    /// <summary>
    /// Deletes the oldest unprotected files of all cameras, but never a camera's latest. Returns the bytes freed.
    /// </summary>
    public long DeleteOldest(long wantedBytes)
    {
        var nowUs = clock.NowUs();
        var hours = volume.Cameras().SelectMany(camera => volume.HoursOf(camera)).ToList();

        // Footage dated in the future was recorded before the clock was set back, so it is older than what is recorded now.
        bool IsPast(HourKey hour) => hour.StartUs < nowUs + Us.Day;
        var latest = hours.Where(IsPast).GroupBy(hour => hour.Camera)
            .SelectMany(camera => camera.Reverse().SelectMany(hour => Enumerable.Reverse(volume.RecordingsIn(hour)))
                .Where(key => !changes.IsOpen(key)).Take(1))
            .Where(key => key.StartUs > nowUs - Us.Hour)
            .ToHashSet();
        var oldestFirst = hours.OrderBy(IsPast).ThenBy(hour => hour.StartUs).GroupBy(hour => hour.StartUs)
            .SelectMany(cameras => cameras.SelectMany(volume.RecordingsIn).OrderBy(key => key.StartUs));

        var freed = 0L;
        foreach (var key in oldestFirst.Where(key => !latest.Contains(key)))
        {
            if ((freed += Delete(key)) >= wantedBytes)
                break;
        }

        return freed;
    }
}
