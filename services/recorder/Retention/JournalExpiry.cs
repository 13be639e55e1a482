using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>Deletes the journals and folders of hours whose footage has long gone.</summary>
internal sealed class JournalExpiry(Volume volume, HourJournalFile journal, RecentChanges changes, ArchiveClock archiveClock)
{
    // Gaps can be looked up for this long, even where no footage is left around them.
    private const int JournalDays = 30;

    public void Run()
    {
        var ages = archiveClock.Read();
        foreach (var camera in volume.Cameras())
        {
            var old = volume.HoursOf(camera).TakeWhile(hour => ages.DaysSince(hour.EndUs) > JournalDays - 1).ToList();
            // Footage needs the journals around it, for the incidents whose pre- and post-capture it holds.
            var needed = old.Where(hour => volume.TryList(hour) is not []).SelectMany(Inventory.Around);
            foreach (var hour in old.Except(needed).Where(hour => ages.DaysSince(hour.EndUs) >= JournalDays))
            {
                File.Delete(journal.PathOf(hour));
                changes.Touched(hour);
                foreach (var folder in (string[])[volume.PathOf(hour), Path.GetDirectoryName(volume.PathOf(hour))!])
                {
                    if (!Directory.EnumerateFileSystemEntries(folder).Any())
                        Directory.Delete(folder);
                }
            }
        }
    }
}
