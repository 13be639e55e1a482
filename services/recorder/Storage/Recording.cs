namespace Egret.Recorder.Storage;

/// <summary>A file of footage, as the index knows it.</summary>
/// <param name="OpenTable">What it held when it was looked up, if it is still being written.</param>
internal sealed record Recording(
    RecordingKey Key, long EndUs, long SizeBytes, SampleTotals Totals, RecordingTable? OpenTable = null)
{
    public long StartUs => Key.StartUs;

    /// <summary>Where it is, if not on this recorder's volume.</summary>
    public IRecordingSource? Source { get; init; }

    /// <summary>What can still be played of it, if it is damaged.</summary>
    public RecordingTable? Remains { get; init; }

    /// <summary>The file that holds it, if it is one stretch of a damaged file.</summary>
    public RecordingKey? PartOf { get; init; }

    public RecordingKey FileKey => PartOf ?? Key;

    /// <summary>Whether it goes on past <see cref="EndUs"/>, where another recorder's footage takes over.</summary>
    public bool Trimmed { get; init; }

    public static Recording Of(RecordingKey key, RecordingTable table, long sizeBytes, bool open = false)
    {
        var totals = RecordingTable.Total(table.Format, table.Samples);
        totals.Recorder = table.Header.Recorder;
        return new(key, table.EndUs, sizeBytes, totals, open ? table : null);
    }

    public bool Overlaps(long startUs, long endUs) => StartUs < endUs && EndUs > startUs;
}
