using Egret.Config;
using Egret.Contracts;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Inputs;

/// <summary>Says each thing about an input once, and again only after a long while, however often the camera flaps.</summary>
internal sealed partial class InputLog(string camera, Source path, TimeProvider clock, ILogger logger)
{
    private const int MostRemembered = 64;
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, long> said = [];
    private string? outage;
    private bool shownOnline;

    public void Online(StreamFormat format)
    {
        if (!shownOnline)
            LogOnline(logger, camera, path, format.Codec, format.Width, format.Height);
        (shownOnline, outage) = (true, null);
    }

    /// <param name="bug">An error that no reader expected.</param>
    public void Offline(string reason, Exception? bug)
    {
        if (reason != outage && IsNews(reason))
        {
            LogOffline(logger, camera, path, reason, bug);
            shownOnline = false;
        }

        outage = reason;
    }

    public void Notice(string message)
    {
        if (IsNews(message))
            LogNotice(logger, camera, message);
    }

    private bool IsNews(string message)
    {
        lock (said)
        {
            foreach (var (old, _) in said.Where(entry => clock.GetElapsedTime(entry.Value) > Quiet))
                said.Remove(old);
            return said.Count < MostRemembered && said.TryAdd(message, clock.GetTimestamp());
        }
    }

    [LoggerMessage(LogLevel.Information, "{Camera}: {Path} is online, {Codec} at {Width}x{Height}.")]
    private static partial void LogOnline(ILogger logger, string camera, Source path, VideoCodec codec, int width, int height);

    [LoggerMessage(LogLevel.Warning, "{Camera}: {Path} is offline. {Reason} Egret keeps trying.")]
    private static partial void LogOffline(ILogger logger, string camera, Source path, string reason, Exception? bug);

    [LoggerMessage(LogLevel.Warning, "{Camera}: {Message}")]
    private static partial void LogNotice(ILogger logger, string camera, string message);
}
