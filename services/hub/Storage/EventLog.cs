using System.Globalization;
using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Hub.Storage;

/// <summary>imagehub's <c>logs/imagehub.log</c>, which at midnight gets its day as a suffix.</summary>
internal sealed class EventLog
{
    // As many as imagehub keeps.
    private const int MostOldLogs = 995;

    private readonly string path;
    private readonly TimeProvider clock;
    private string day;

    public EventLog(string root, TimeProvider clock)
    {
        path = Path.Combine(Directory.CreateDirectory(Path.Combine(root, "logs")).FullName, "imagehub.log");
        this.clock = clock;
        day = DayOf(File.Exists(path) ? File.GetLastWriteTimeUtc(path) : clock.GetUtcNow());
    }

    public LogLine LineOf(string text, long timeUs) => new()
    {
        Text = ByteString.CopyFromUtf8(string.Create(
            CultureInfo.InvariantCulture,
            $"{Local(Microseconds.ToUtc(timeUs)):yyyy-MM-dd HH:mm:ss,fff} ~ {SafeNames.OneLine(text)}\n")),
    };

    /// <summary>Gives each line its place. With that in the journal, it is written once, however often it is replayed.</summary>
    public void Place(IEnumerable<LogLine> lines)
    {
        Rotate();
        var offset = File.Exists(path) ? new FileInfo(path).Length : 0;
        foreach (var line in lines)
            (line.Day, line.Offset, offset) = (day, offset, offset + line.Text.Length);
    }

    /// <summary>Appends as much of the lines as their log lacks. They are of one day.</summary>
    public void Write(IReadOnlyList<LogLine> lines)
    {
        var rotated = $"{path}.{lines[0].Day}";
        var isOld = lines[0].Day != day && File.Exists(rotated);
        using var file = new FileStream(isOld ? rotated : path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        foreach (var line in lines)
            file.Write(line.Text.Span[(int)Math.Clamp(file.Position - line.Offset, 0, line.Text.Length)..]);
    }

    /// <summary>A line of the hub's own.</summary>
    public void Note(string text)
    {
        LogLine[] lines = [LineOf(text, clock.NowUs())];
        Place(lines);
        Write(lines);
    }

    public void Rotate()
    {
        var today = DayOf(clock.GetUtcNow());
        if (today == day)
            return;
        // After the clock was set back, that name may be taken. Then the log runs on for a day.
        if (File.Exists(path) && !File.Exists($"{path}.{day}"))
            File.Move(path, $"{path}.{day}");
        day = today;
        var old = Directory.GetFiles(Path.GetDirectoryName(path)!, "imagehub.log.????-??-??");
        foreach (var file in old.Order(StringComparer.Ordinal).SkipLast(MostOldLogs))
            File.Delete(file);
    }

    private DateTimeOffset Local(DateTimeOffset time) => TimeZoneInfo.ConvertTime(time, clock.LocalTimeZone);

    private string DayOf(DateTimeOffset time) => Local(time).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}
