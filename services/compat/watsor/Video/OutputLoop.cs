using System.Collections.Concurrent;
using System.Globalization;
using Egret.Config;
using Egret.Platform;
using Egret.Platform.Sharing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Watsor.Video;

/// <summary>Keeps the encoder of each camera that has an output running.</summary>
internal sealed partial class OutputLoop(
    LiveConfig config,
    [FromKeyedServices(OutputLoop.Service)] ICameraShare share,
    IServiceProvider services,
    TimeProvider clock,
    ILogger<OutputLoop> logger) : PerCameraService<WatsorOutputs>(config, clock, logger, share)
{
    public const string Service = "watsor";

    private readonly ConcurrentDictionary<string, bool> written = new();

    protected override WatsorOutputs? SettingsOf(CameraConfig camera) => Encoders.HasOutput(camera) ? camera.Watsor : null;

    protected override Task RunAsync(string camera, WatsorOutputs settings, CancellationToken ct) =>
        services.GetRequiredService<Encoders>().EncodeAsync(camera, settings, command => MakeWay(camera, command), _ => { }, ct);

    /// <summary>A file in the way is renamed. With <c>-y</c> it is overwritten, unless this run of Egret wrote it.</summary>
    private void MakeWay(string camera, EncoderCommand command)
    {
        var file = new FileInfo(Path.Combine(command.Folder, command.Target!));
        var isFirst = written.TryAdd(file.FullName, true);
        // A playlist is rewritten all the time anyway, and a device or a pipe has no length.
        if (!file.Exists || file.Length == 0 || file.Extension is ".m3u8" or ".mpd" || (isFirst && command.Overwrites))
            return;
        var ended = file.LastWriteTimeUtc.ToString("yyyyMMdd-HHmmss.fff", CultureInfo.InvariantCulture);
        var kept = Path.ChangeExtension(file.FullName, ended + file.Extension);
        try
        {
            File.Move(file.FullName, kept);
            LogKept(logger, camera, kept);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException($"The encoder's earlier output cannot be renamed: {error.Message}", error);
        }
    }

    [LoggerMessage(LogLevel.Information, "{Camera}: the encoder's earlier output is now {Path}.")]
    private static partial void LogKept(ILogger logger, string camera, string path);
}
