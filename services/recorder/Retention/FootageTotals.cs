namespace Egret.Recorder.Retention;

/// <summary>Adds files up, for a message.</summary>
internal sealed class FootageTotals
{
    public long Count { get; private set; }

    public long SizeBytes { get; private set; }

    public long LengthUs { get; private set; }

    public long AlertUs { get; private set; }

    public void Add(RankedFile file)
    {
        Count++;
        SizeBytes += file.File.SizeBytes;
        LengthUs += file.File.LengthUs;
        AlertUs += file.Kind == FootageKind.Alert ? file.File.LengthUs : 0;
    }
}
