namespace Egret.Vision.Motion;

/// <summary>
/// Learns where motion keeps turning out to be nothing: a clock, a flag, a tree. Motion there is still looked at, but
/// less often, and keeps no camera awake.
/// </summary>
public sealed class FamiliarMotion(CellGrid grid)
{
    private const float FamiliarAfter = 3.5f;
    private const double HalfLifeUs = 600e6;

    // A cell counts once a second at most, so that what merely passes through never becomes familiar.
    private const long CountEveryUs = 900_000;

    // A clock's minutes stand beside its seconds.
    private const int MarginCells = 2;

    private readonly float[] counts = new float[grid.Count];
    private readonly long[] countedUs = new long[grid.Count];

    public bool IsFamiliar(Blob blob, long timeUs) =>
        blob.Cells.Count(cell => CountAt(cell, timeUs) >= FamiliarAfter) >= blob.Cells.Count * 0.9;

    public void FoundNothing(Blob blob, long timeUs)
    {
        var reach = blob.Cells.Count > 16 ? blob.Cells : grid.CellsOf(blob.Box, MarginCells);
        foreach (var cell in reach.Where(cell => Math.Abs(timeUs - countedUs[cell]) >= CountEveryUs))
            (counts[cell], countedUs[cell]) = (Math.Min(CountAt(cell, timeUs) + 1, 4 * FamiliarAfter), timeUs);
    }

    public void FoundSomething(Rect box)
    {
        foreach (var cell in grid.CellsOf(box, MarginCells))
            counts[cell] = 0;
    }

    private float CountAt(int cell, long timeUs) =>
        counts[cell] == 0 ? 0 : counts[cell] * (float)Math.Pow(0.5, Math.Abs(timeUs - countedUs[cell]) / HalfLifeUs);
}
