using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Journal;

/// <summary>A time without footage. A later line with the same start replaces it.</summary>
internal sealed record Gap(long StartUs, long EndUs, GapCause Cause, string Reason);

/// <summary>A file that Egret itself removed, so that its absence is no loss.</summary>
internal sealed record DeletedFile(long StartUs);

internal sealed record JournalLine(Gap? Gap = null, ActivityMinute? Activity = null, DeletedFile? Deleted = null);

/// <summary>
/// What is known about an hour but is not in its video: <c>journal.jsonl</c> in its folder, only ever appended to.
/// A line that a crash tore is skipped.
/// </summary>
internal sealed partial class HourJournalFile(Volume volume, Disk disk)
{
    private const long LargestBytes = 16 << 20;

    // By camera, so that none waits for another.
    private readonly ConcurrentDictionary<string, Lock> gates = new();

    public string PathOf(HourKey hour) => Path.Combine(volume.PathOf(hour), "journal.jsonl");

    public long SizeOf(HourKey hour) => new FileInfo(PathOf(hour)) is { Exists: true } file ? file.Length : 0;

    /// <summary>Returns false if the disk refuses; the caller tries again later.</summary>
    public bool TryAppend(HourKey hour, JournalLine line)
    {
        try
        {
            Directory.CreateDirectory(volume.PathOf(hour));
            using var file = File.OpenHandle(PathOf(hour), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
            var text = JsonSerializer.Serialize(line, JournalJson.Default.JournalLine) + '\n';
            lock (gates.GetOrAdd(hour.Camera, _ => new()))
            {
                var length = RandomAccess.GetLength(file);
                Span<byte> last = [(byte)'\n'];
                RandomAccess.Read(file, last, Math.Max(0, length - 1));
                disk.Write(file, [Encoding.UTF8.GetBytes(last[0] == '\n' ? text : '\n' + text)], length);
            }

            return true;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return false;
        }
    }

    /// <summary>A journal that cannot be read is empty, which makes its hour count as never analysed.</summary>
    public List<JournalLine> Read(HourKey hour)
    {
        try
        {
            return SizeOf(hour) is 0 or > LargestBytes
                ? []
                : [.. File.ReadLines(PathOf(hour)).Select(Parse).OfType<JournalLine>()];
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return [];
        }
    }

    private static JournalLine? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize(line, JournalJson.Default.JournalLine);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault)]
    [JsonSerializable(typeof(JournalLine))]
    private sealed partial class JournalJson : JsonSerializerContext;
}
