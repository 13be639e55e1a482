using System.Diagnostics.Metrics;

namespace Egret.Config.Watching;

/// <summary>How the file on disk stands to the config in force.</summary>
/// <param name="Errors">Why the file as it stands is not in force. Empty when it is.</param>
/// <param name="NeedRestart">Keys that have changed since the start, and are read only then.</param>
/// <param name="AppliedAt">When the config in force was read, in seconds since 1970.</param>
public sealed record ConfigReport(
    IReadOnlyList<string> Errors, IReadOnlyList<string> Warnings, IReadOnlyList<string> NeedRestart, double AppliedAt)
{
    public bool Valid => Errors.Count == 0;
}

/// <summary>The latest <see cref="ConfigReport"/>, for the API and the metrics.</summary>
public sealed class ConfigStatus : IDisposable
{
    private readonly Meter meter = new("Egret.Config");
    private readonly Counter<long> reloads;

    public ConfigStatus(TimeProvider clock)
    {
        Report = new([], [], [], clock.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0);
        reloads = meter.CreateCounter<long>(
            "egret.config.reloads", description: "Edits of the config file, by whether they were applied.");
        meter.CreateObservableGauge(
            "egret.config.errors", () => Report.Errors.Count, description: "Errors that keep the file from applying.");
        meter.CreateObservableGauge(
            "egret.config.warnings", () => Report.Warnings.Count, description: "Warnings about the file.");
        meter.CreateObservableGauge(
            "egret.config.keys_needing_restart", () => Report.NeedRestart.Count, description: "Changes that wait.");
    }

    /// <summary>Raised with the file's text each time that it has been read and found good.</summary>
    public event Action<string>? Accepted;

    public ConfigReport Report { get; internal set; }

    public void Dispose() => meter.Dispose();

    internal void OnAccepted(string text) => Accepted?.Invoke(text);

    internal void CountReload(bool applied) =>
        reloads.Add(1, KeyValuePair.Create("result", (object?)(applied ? "applied" : "refused")));
}
