using Egret.Contracts;
using Egret.Store.ObservationLog;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Tracker.Explaining;

/// <summary>
/// A page that is being written. Each second keeps all its motion, and the notes of one frame: the one that came nearest to
/// an alert, and of those the fullest.
/// </summary>
internal sealed class ObservationLogPageBuilder(string camera, long firstUs)
{
    private const int PatchesASecond = 8, NotesASecond = 16;

    private readonly long startUs = firstUs - (firstUs % Microseconds.PerSecond);
    private readonly SortedDictionary<int, List<Rect>> motion = [];
    private readonly SortedDictionary<int, IReadOnlyList<Note>> notes = [];
    private long analysed;

    public bool Holds(long timeUs) =>
        timeUs >= startUs && timeUs < startUs + (ObservationLogPage.Seconds * Microseconds.PerSecond);

    public void Add(Observation observation, IReadOnlyList<Note> made)
    {
        var second = (int)((observation.TimeUs - startUs) / Microseconds.PerSecond);
        analysed |= 1L << second;
        foreach (var box in observation.Motion)
            AddPatch(motion.TryGetValue(second, out var patches) ? patches : motion[second] = [], Rect.From(box));
        if (made.Count > 0 && (!notes.TryGetValue(second, out var kept) || Worth(made).CompareTo(Worth(kept)) >= 0))
            notes[second] = [.. made.OrderByDescending(note => note.Verdict).Take(NotesASecond)];
    }

    public ObservationLogPage ToPage() => new(
        camera,
        startUs,
        analysed,
        [.. motion.SelectMany(second => second.Value.SelectMany(patch => ObservationLogPage.Pack(second.Key, patch.ToBox())))],
        notes.Count == 0 ? null : new Notes { Notes_ = { notes.Values.SelectMany(each => each) } }.ToByteArray());

    private static (Verdict, int) Worth(IReadOnlyList<Note> frame) => (frame.Max(note => note.Verdict), frame.Count);

    private static void AddPatch(List<Rect> patches, Rect box)
    {
        var at = patches.FindIndex(box.Overlaps);
        if (at < 0 && patches.Count == PatchesASecond)
            at = patches.Index().MinBy(patch => patch.Item.Union(box).Area - patch.Item.Area).Index;
        if (at < 0)
            patches.Add(box);
        else
            patches[at] = patches[at].Union(box);
    }
}
