using Egret.Config.Yaml;

namespace Egret.Edge;

/// <summary>The node's log, a line an entry. Levels have Python's names, since an outpost publishes them.</summary>
internal sealed class Log(TextWriter writer, TimeProvider clock)
{
    /// <summary>Gets each level and text.</summary>
    public event Action<string, string>? Written;

    public void Info(string text) => Write("INFO", text);

    public void Warn(string text) => Write("WARNING", text);

    /// <summary>A reporter for the faults of whatever was set up at this key.</summary>
    public FaultLogger About(Place place) => new(this, $"{place.File}:{place.Line}: {place.Key}");

    private void Write(string level, string text)
    {
        var line = string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
        writer.WriteLine($"{clock.GetLocalNow():yyyy-MM-dd HH:mm:ss} {level} {line}");
        Written?.Invoke(level, line);
    }
}

/// <summary>Logs a fault when it begins and when it ends, not each time that it is met.</summary>
internal sealed class FaultLogger(Log log, string subject)
{
    private bool reported;

    public void Report(string fault)
    {
        if (!Interlocked.Exchange(ref reported, true))
            log.Warn($"{subject}: {fault}");
    }

    public void Clear()
    {
        if (reported && Interlocked.Exchange(ref reported, false))
            log.Info($"{subject}: Working again.");
    }
}
