using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Peers;

/// <summary>The recorder's own types, to and from the messages that carry them.</summary>
internal static class PeerMessages
{
    public static FileKey ToMessage(this RecordingKey key) => new() { Camera = key.Camera, StartUs = key.StartUs, Run = key.Run };

    /// <summary>A key becomes a path, so it is checked.</summary>
    public static RecordingKey ToKey(this FileKey? key) => key is { Run: >= 0 and < 1L << 48 }
        ? new(HourOf(key.Camera, key.StartUs).Camera, key.StartUs, key.Run)
        : throw Refusal.Invalid("That names no recording.");

    public static HourKey HourOf(string camera, long us) => Volume.IsCameraName(camera) && us is >= 0 and < 1L << 57
        ? HourKey.At(camera, us)
        : throw Refusal.Invalid("That names no camera's hour.");

    public static Table ToMessage(this RecordingTable table) =>
        new() { Header = table.Header, Samples = RecordingFormat.Pack(table) };

    public static RecordingTable ToTable(this Table table) => RecordingFormat.Unpack(table.Header, table.Samples);

    public static FoundFile ToMessage(this Recording file) => new()
    {
        Key = file.Key.ToMessage(),
        EndUs = file.EndUs,
        SizeBytes = file.SizeBytes,
        Totals = file.Totals,
        OpenTable = file.OpenTable?.ToMessage(),
        Remains = file.Remains?.ToMessage(),
    };

    public static Recording ToRecording(this FoundFile file, IRecordingSource source) =>
        new(file.Key.ToKey(), file.EndUs, file.SizeBytes, file.Totals, file.OpenTable?.ToTable())
        {
            Source = source,
            Remains = file.Remains?.ToTable(),
        };

    public static Minute ToMessage(this ActivityMinute minute) => new()
    {
        StartUs = minute.StartUs,
        Analysed = minute.Analysed,
        Motion = minute.Motion,
        Objects = minute.Objects,
        Alert = minute.Alert,
        Detection = minute.Detection,
    };

    public static ActivityMinute ToActivity(this Minute minute) =>
        new(minute.StartUs, minute.Analysed, minute.Motion, minute.Objects, minute.Alert, minute.Detection);
}
