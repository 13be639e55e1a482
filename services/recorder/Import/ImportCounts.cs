namespace Egret.Recorder.Import;

/// <summary>What became of each thing of one kind.</summary>
internal sealed class ImportCounts(string kind, TextWriter output)
{
    private const int MostListed = 20;

    public int Imported { get; set; }

    public int Present { get; set; }

    public int LeftOut { get; private set; }

    /// <param name="what">May come from the database, and so hold anything.</param>
    public void LeaveOut(string what, string why)
    {
        if (++LeftOut <= MostListed)
        {
            output.WriteLine(
                string.Concat($"Left out: {what[..Math.Min(what.Length, 300)]} {why}.".Where(letter => !char.IsControl(letter))));
        }
    }

    public override string ToString() => $"{kind}: {Imported} imported, {Present} there already, {LeftOut} left out";
}
