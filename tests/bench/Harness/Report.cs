namespace Egret.Bench.Harness;

/// <summary>Prints a scenario's figures as a Markdown table, each as soon as it is known.</summary>
internal sealed class Report
{
    public Report(string scenario) => Console.WriteLine($"\n## {scenario}\n\n| Figure | Measured | Target |\n|---|---|---|");

    public int Missed { get; private set; }

    public void Figure(string name, string measured, string? target = null, bool met = true)
    {
        Missed += met ? 0 : 1;
        Console.WriteLine($"| {name} | {measured} | {target}{(met ? "" : " **missed**")} |");
    }

    /// <summary>The smallest value that at least <paramref name="share"/> of the values do not exceed.</summary>
    public static double Percentile(IEnumerable<double> values, double share)
    {
        var sorted = values.Order().ToList();
        return sorted.Count == 0 ? double.NaN : sorted[Math.Max(0, (int)Math.Ceiling(share * sorted.Count) - 1)];
    }
}
