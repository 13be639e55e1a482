using System.Globalization;
using Egret.Contracts;

namespace Egret.Recorder.Storage;

internal static class Us
{
    public const long Second = Microseconds.PerSecond;
    public const long Minute = 60 * Second;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;

    public static long Floor(long us, long unit) => us - (((us % unit) + unit) % unit);
}

/// <summary>The folder of one camera's recordings in one UTC hour: <c>CAMERA/2026-01-31/23</c>.</summary>
internal readonly record struct HourKey(string Camera, long StartUs)
{
    private const string Pattern = "yyyy-MM-dd'/'HH";

    public long EndUs => StartUs + Us.Hour;

    public string Folder => $"{Camera}/{Microseconds.ToUtc(StartUs).ToString(Pattern, CultureInfo.InvariantCulture)}";

    public static HourKey At(string camera, long us) => new(camera, Us.Floor(us, Us.Hour));

    public static HourKey? Parse(string camera, string day, string hour) =>
        DateTimeOffset.TryParseExact(
            $"{day}/{hour}", Pattern, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var start)
            ? new(camera, Microseconds.FromUtc(start))
            : null;
}

/// <summary>
/// Names a recording: <c>MM.SS.ffffff-RUN.mp4</c> in its hour's folder. The run keeps a clock that was set back from
/// giving two files one name.
/// </summary>
internal readonly record struct RecordingKey(string Camera, long StartUs, long Run)
{
    /// <summary>No file is longer, which bounds the search for one that covers a given time.</summary>
    public const long LongestUs = 30 * Us.Minute;

    private const string Pattern = @"mm\.ss\.ffffff";

    public HourKey Hour => HourKey.At(Camera, StartUs);

    public string Name =>
        $"{TimeSpan.FromMicroseconds(StartUs - Hour.StartUs).ToString(Pattern, CultureInfo.InvariantCulture)}-{Run:x12}.mp4";

    public static long NewRun() => Random.Shared.NextInt64(1L << 48);

    public static RecordingKey? Parse(HourKey hour, string name)
    {
        if (name.Length != 29
            || !TimeSpan.TryParseExact(name.AsSpan(0, 12), Pattern, CultureInfo.InvariantCulture, out var time)
            || !long.TryParse(name.AsSpan(13, 12), NumberStyles.AllowHexSpecifier, null, out var run))
        {
            return null;
        }

        var key = new RecordingKey(hour.Camera, hour.StartUs + (time.Ticks / TimeSpan.TicksPerMicrosecond), run);
        return key.Name == name ? key : null;
    }
}
