namespace Egret.Platform;

/// <summary>Delays that double up to a ceiling, with jitter so that cameras on one switch do not retry in step.</summary>
public sealed class Backoff(TimeSpan first, TimeSpan longest)
{
    private int failures;

    public TimeSpan Next()
    {
        var delay = Math.Min(first.TotalSeconds * Math.Pow(2, Math.Min(failures++, 30)), longest.TotalSeconds);
        return TimeSpan.FromSeconds(delay * (0.8 + (0.2 * Random.Shared.NextDouble())));
    }

    public void Reset() => failures = 0;
}
