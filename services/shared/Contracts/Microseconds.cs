namespace Egret.Contracts;

/// <summary>Conversions for the contracts' unit of time.</summary>
public static class Microseconds
{
    public const long PerSecond = 1_000_000;

    public static long FromSeconds(double seconds) => (long)Math.Round(seconds * PerSecond);

    public static double ToSeconds(long us) => (double)us / PerSecond;

    public static long FromUtc(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset ToUtc(long us) => DateTimeOffset.UnixEpoch.AddTicks(us * TimeSpan.TicksPerMicrosecond);

    public static long NowUs(this TimeProvider clock) => FromUtc(clock.GetUtcNow());
}
