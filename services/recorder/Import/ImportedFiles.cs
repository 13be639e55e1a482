using Egret.Contracts;
using Egret.Os;
using Egret.Platform;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Import;

/// <summary>
/// Joins one camera's segments into recordings like Egret's own. A file names the segments in it, and appears whole or not
/// at all, so the files themselves say where an interrupted import stands.
/// </summary>
internal sealed class ImportedFiles(string camera, Volume volume, Disk disk, HourJournalFile journal, ImportedActivity activity)
{
    // Frigate times a segment by its file's name, which is cut to whole seconds.
    private const long ToleranceUs = 3 * Us.Second / 2;
    private const long FragmentUs = Us.Second;
    private const int MostFragmentPackets = 1000;
    private const long LargestBytes = 256 << 20;

    private readonly Dictionary<HourKey, List<Known>> known = [];
    private readonly List<Packet> packets = [];
    private readonly List<ActivityMinute> minutes = [];
    private RecordingHeader? header;
    private (long StartUs, long EndUs, long Bytes) open;
    private long lastDecodeUs, lastSoundUs;

    /// <summary>Whether it was imported before, or Egret recorded all of that time itself.</summary>
    public bool Holds(FrigateSegment segment)
    {
        var near = Near(segment.StartUs).OrderBy(file => file.StartUs).ToList();
        var coveredUs = near.Where(file => file.Header.ImportedStartsUs.Count == 0)
            .Aggregate(segment.StartUs, (us, file) => file.StartUs <= us ? Math.Max(us, file.EndUs) : us);
        return near.Exists(file => file.Header.ImportedStartsUs.Contains(segment.StartUs)) || coveredUs > segment.EndUs;
    }

    public void Add(FrigateSegment segment, SegmentMedia media)
    {
        bool Follows(StreamFormat format, long endUs) =>
            format.Equals(media.Format) && Math.Abs(segment.StartUs - endUs) <= ToleranceUs;
        var isFull = Us.Floor(open.EndUs, Us.Minute) > open.StartUs || open.Bytes > LargestBytes;
        if (header is not null && (isFull || !Follows(header.Format, open.EndUs)))
            Flush();
        if (header is null)
        {
            var before = Near(segment.StartUs)
                .Where(file => file.Header.ImportedStartsUs.Count > 0 && file.Header.ImportedStartsUs[^1] < segment.StartUs)
                .MaxBy(file => file.StartUs);
            // A change of format starts a new run, which must not share a moment with the last.
            var afterUs = before?.EndUs - segment.StartUs is > 0 and <= ToleranceUs ? before!.EndUs : segment.StartUs;
            var (run, startUs) = before is not null && Follows(before.Header.Format, before.EndUs)
                ? (before.Header.Run, before.EndUs)
                : (RecordingKey.NewRun(), afterUs);
            header = new() { Version = RecordingFormat.Version, Camera = camera, Run = run, Format = media.Format };
            (open, lastDecodeUs, lastSoundUs) = ((startUs, startUs, 0), 0, 0);
        }

        foreach (var packet in media.Packets)
            Append(packet, open.EndUs);
        minutes.AddRange(activity.Of(camera, segment, open.EndUs, open.EndUs + media.LengthUs));
        header.ImportedStartsUs.Add(segment.StartUs);
        open.EndUs += media.LengthUs;
    }

    public void Flush()
    {
        if (header is null)
            return;
        EnsureRoom();
        // First, or footage could be there without the word that keeps it.
        foreach (var minute in minutes.GroupBy(each => each.StartUs, (_, all) => all.Aggregate((sum, next) => sum.With(next))))
        {
            if (!journal.TryAppend(HourKey.At(camera, minute.StartUs), new(Activity: minute)))
                throw new IOException($"{volume.Root} cannot be written.");
        }

        var key = new RecordingKey(camera, open.StartUs, header.Run);
        var (partial, folder) = (volume.PathOf("import.partial"), volume.PathOf(key.Hour));
        File.Delete(partial);
        Write(key, partial);
        Directory.CreateDirectory(folder);
        var hour = FilesIn(key.Hour);
        AtomicFile.Rename(partial, volume.PathOf(key), overwrite: false);
        hour.Add(new(header, open.StartUs, open.EndUs));
        header = null;
        packets.Clear();
        minutes.Clear();
    }

    private void Append(Packet packet, long shiftUs)
    {
        (packet.TimeUs, packet.DecodeTimeUs) = (packet.TimeUs + shiftUs, packet.DecodeTimeUs + shiftUs);
        if (!packet.Audio)
        {
            lastDecodeUs = packet.DecodeTimeUs = Math.Max(packet.DecodeTimeUs, lastDecodeUs + 1);
            packet.TimeUs = Math.Max(packet.TimeUs, packet.DecodeTimeUs);
        }
        else if (packet.TimeUs < lastSoundUs + 1000)
        {
            return;
        }
        else
        {
            lastSoundUs = packet.TimeUs;
        }

        packets.Add(packet);
        open.Bytes += packet.Data.Length;
    }

    private void Write(RecordingKey key, string path)
    {
        header!.OriginUs = packets.Min(packet => packet.DecodeTimeUs);
        using var file = new RecordingWriter(key, header, path, disk);
        List<Packet> fragment = [];
        Packet? first = null;
        foreach (var packet in packets)
        {
            if (!packet.Audio && first is not null
                && (packet.DecodeTimeUs - first.DecodeTimeUs >= FragmentUs || fragment.Count > MostFragmentPackets))
            {
                file.Append(fragment, packet.DecodeTimeUs);
                fragment.Clear();
                first = null;
            }

            first ??= packet.Audio ? null : packet;
            fragment.Add(packet);
        }

        // Decoding runs ahead of showing by as much at the end as at the start.
        var leadUs = open.StartUs - packets.Find(packet => !packet.Audio)!.DecodeTimeUs;
        file.Append(fragment, open.EndUs - leadUs);
        file.Close(open.EndUs);
        if (RecordingReader.Read(path).State != FileState.Closed)
            throw new IOException($"{path} could not be finished.");
    }

    // Egret would otherwise delete the oldest footage as soon as it starts.
    private void EnsureRoom()
    {
        var space = disk.SpaceAt(volume.Root);
        if (space.FreeBytes - open.Bytes < Limits.UsualReserveBytes(space))
            throw new UserErrorException($"The disk of {volume.Root} is nearly full. Make room, and run this again to go on.");
    }

    private IEnumerable<Known> Near(long us)
    {
        var (first, last) = (HourKey.At(camera, us - RecordingKey.LongestUs), HourKey.At(camera, us + RecordingKey.LongestUs));
        foreach (var past in known.Keys.Where(hour => hour.StartUs < first.StartUs - Us.Hour).ToList())
            known.Remove(past);
        return FilesIn(first).Concat(first == last ? [] : FilesIn(last));
    }

    private List<Known> FilesIn(HourKey hour) => known.TryGetValue(hour, out var files) ? files : known[hour] =
    [
        .. from key in volume.TryList(hour) ?? throw new IOException($"{volume.PathOf(hour)} cannot be read.")
           let table = RecordingReader.Read(volume.PathOf(key)).Table
           where table is not null
           select new Known(table.Header, key.StartUs, table.EndUs),
    ];

    private sealed record Known(RecordingHeader Header, long StartUs, long EndUs);
}
