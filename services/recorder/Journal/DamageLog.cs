using Egret.Contracts;
using Egret.Recorder.Footage;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Journal;

/// <summary>Stores footage that was recorded, and has since been lost, as gaps.</summary>
internal sealed partial class DamageLog(
    Volume volume,
    HourJournalFile journal,
    RecentChanges changes,
    StorageHealth? health = null,
    ILogger<DamageLog>? logger = null)
{
    public const string Missing = "The file is missing.";
    public const string CutShort = "The file was cut short.";
    public const string Unreadable = "The file cannot be read.";
    public const string PartlyUnreadable = "Part of the file is damaged.";

    // It outlasts the wait for the next daily scan, which finds an unreadable file again.
    private static readonly TimeSpan WarningLasts = TimeSpan.FromHours(25);

    public void Warn() => health?.Warn(
        "damage",
        $"Some recordings in {volume.Root} are missing or cannot be read. The rest plays, and History shows each loss as a " +
        "gap. To check them all, run: egret doctor",
        WarningLasts);

    /// <param name="lines">The journal of the file's hour. What is written is added to it.</param>
    public void Note(RecordingKey key, Interval lost, string reason, List<JournalLine> lines)
    {
        var removedByEgret = !Path.Exists(volume.PathOf(key))
            && (changes.WasDeleted(key) || lines.Any(line => line.Deleted?.StartUs == key.StartUs));
        if (removedByEgret || GapsIn(lines).Any(gap => gap.StartUs <= lost.StartUs && gap.EndUs >= lost.EndUs))
            return;
        Append(key, new(lost.StartUs, lost.EndUs, GapCause.FootageDamaged, reason), lines);
        Warn();
        if (logger is not null)
            LogLost(logger, key.Camera, Refusal.Time(lost.StartUs), Refusal.Time(lost.EndUs), reason, volume.PathOf(key));
    }

    /// <summary>For footage that is back, from a backup or with its permissions mended.</summary>
    public void Withdraw(RecordingKey key, Func<Gap, bool> isBack, List<JournalLine> lines)
    {
        foreach (var gap in GapsIn(lines).Where(isBack).ToList())
            Append(key, gap with { EndUs = gap.StartUs }, lines);
    }

    private static IEnumerable<Gap> GapsIn(List<JournalLine> lines) => lines.Select(line => line.Gap).OfType<Gap>()
        .Reverse().DistinctBy(gap => gap.StartUs).Where(gap => gap.Cause == GapCause.FootageDamaged && gap.EndUs > gap.StartUs);

    [LoggerMessage(LogLevel.Error, "The footage of {Camera} from {From} to {To} is lost. {Reason} It is {Path}")]
    private static partial void LogLost(ILogger logger, string camera, string from, string to, string reason, string path);

    private void Append(RecordingKey key, Gap gap, List<JournalLine> lines)
    {
        lines.Add(new(Gap: gap));
        if (journal.TryAppend(key.Hour, lines[^1]))
            changes.Touched(key.Hour);
    }
}
