using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Platform;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>
/// Leaves nothing from outside a window. Footage can be cut only at a keyframe, so the frames between the window's edge and
/// the nearest one inside are encoded anew. All others stay as they were recorded.
/// </summary>
internal sealed class ExactCut(FootageReader reader)
{
    // A file may hold sound, and frames, from a little before and after its own time.
    private const long ReachUs = 5 * Us.Second;
    private const long LargestGroupBytes = 64 << 20;

    private readonly ConcurrencyGate encoders = new(Math.Max(2, Environment.ProcessorCount / 2), mostWaiting: 64, () =>
        Refusal.Exhausted("Too many clips are waiting to be cut. Try again."));

    public async Task<Selection> ApplyAsync(Selection selection, FootageRange window, CancellationToken ct)
    {
        List<Excerpt> kept = [];
        foreach (var excerpt in selection.Excerpts)
        {
            if (excerpt.File.StartUs - ReachUs > window.StartUs && excerpt.File.EndUs + ReachUs < window.EndUs)
                kept.Add(excerpt);
            else
                kept.AddRange(await CutAsync(excerpt, window, ct));
        }

        return kept.Count > 0 ? selection with { Excerpts = kept } : throw Refusal.NotFound("No frame falls within the range.");
    }

    /// <summary>The frames from each keyframe to the next, with the sound of their time.</summary>
    private static IEnumerable<(List<Sample> Frames, List<Sample> Sound)> Groups(IReadOnlyList<Sample> samples)
    {
        List<List<Sample>> groups = [];
        foreach (var frame in samples.Where(sample => !sample.Audio))
        {
            if (frame.Keyframe || groups.Count == 0)
                groups.Add([]);
            groups[^1].Add(frame);
        }

        var sound = samples.Where(sample => sample.Audio)
            .ToLookup(sample => Math.Max(0, groups.FindLastIndex(group => group[0].DecodeUs <= sample.DecodeUs)));
        return groups.Select((frames, i) => (frames, sound[i].ToList()));
    }

    private async Task<List<Excerpt>> CutAsync(Excerpt excerpt, FootageRange window, CancellationToken ct)
    {
        List<Excerpt> parts = [];
        List<Sample> untouched = [];
        void EndUntouched()
        {
            if (untouched.Count > 0)
                parts.Add(Excerpt.Of(excerpt.File, [.. untouched.OrderBy(sample => sample.Offset)]));
            untouched.Clear();
        }

        foreach (var (frames, allSound) in Groups(excerpt.Samples()))
        {
            var inside = frames.FindAll(frame => frame.ShowUs >= window.StartUs && frame.ShowUs < window.EndUs);
            var sound = allSound.FindAll(each =>
                each.DecodeUs >= window.StartUs && each.DecodeUs + each.DurationUs <= window.EndUs);
            if (inside.Count == 0)
                continue;

            // No frame needs one that is decoded after it.
            if (inside.SequenceEqual(frames.Take(inside.Count)))
            {
                untouched.AddRange([.. inside, .. sound]);
                continue;
            }

            EndUntouched();
            parts.Add(await EncodeAsync(excerpt, frames, inside, sound, ct));
        }

        EndUntouched();
        return parts;
    }

    private async Task<Excerpt> EncodeAsync(
        Excerpt excerpt, List<Sample> frames, List<Sample> inside, List<Sample> sound, CancellationToken ct)
    {
        if (frames.Sum(frame => (long)frame.Size) > LargestGroupBytes)
            throw Refusal.Conflict("The camera's keyframes are too far apart to cut between them. Have it send them more often.");
        using var turn = await encoders.EnterAsync(ct);

        var (fromUs, lastUs) = (inside.Min(frame => frame.ShowUs), inside.Max(frame => frame.ShowUs));
        var (format, encoded) = await GroupEncoder.EncodeAsync(
            excerpt.Format, [.. StoredPackets.Read([Excerpt.Of(excerpt.File, frames)], reader, _ => true)], fromUs, lastUs, ct);

        // The new frames are not reordered, and take the decode times of those in their places, so that the neighbours fit.
        var places = frames.Zip(frames.Select(frame => frame.ShowUs).Order(), (frame, showUs) =>
                frame with { ShowDelayUs = (int)(showUs - frame.DecodeUs) })
            .Where(place => place.ShowUs >= fromUs && place.ShowUs <= lastUs).TakeLast(encoded.Count).ToList();
        if (encoded.Count == 0 || places.Count < encoded.Count)
            throw Refusal.Unavailable($"The footage of {Refusal.Time(fromUs)} cannot be decoded, so it cannot be cut there.");

        var bytes = new BoxWriter();
        List<Sample> samples = [];
        var parts = places.Select((place, i) => (Sample: place with { Keyframe = i == 0 }, Data: encoded[i]))
            .Concat(reader.Read(excerpt.File, sound)).OrderBy(part => part.Sample.DecodeUs);
        foreach (var (sample, data) in parts)
        {
            samples.Add(sample with { Offset = bytes.Written.Length, Size = data.Length });
            bytes.Bytes(data.Span);
        }

        var totals = RecordingTable.Total(format, samples);
        var file = new Recording(
            excerpt.File.Key with
            {
                StartUs = totals.FirstShowUs,
            },
            lastUs + places[^1].DurationUs,
            0,
            totals);
        return new(file with { Source = new MemoryRecordingSource(bytes.Written) }, totals, () => samples);
    }

    private sealed class MemoryRecordingSource(ReadOnlyMemory<byte> bytes) : IRecordingSource, IOpenRecording
    {
        public int BlockBytes => int.MaxValue;

        public RecordingTable? TableOf(RecordingKey key) => null;

        public IOpenRecording Open(RecordingKey key) => this;

        public ReadOnlyMemory<byte> Read(long offset, int length) => bytes.Slice((int)offset, length);

        public void Dispose()
        {
        }
    }
}
