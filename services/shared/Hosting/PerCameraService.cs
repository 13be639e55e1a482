using Egret.Config;
using Egret.Platform.Sharing;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Platform;

/// <summary>
/// Runs one loop per enabled camera. A loop that fails is restarted with backoff, and harms no other.
/// When the config changes, only the loops whose settings changed are restarted.
/// </summary>
/// <typeparam name="TSettings">The part of the config that a loop depends on. It is compared as JSON.</typeparam>
/// <param name="share">The cameras of this replica. Absent: every replica runs a loop for every camera.</param>
public abstract class PerCameraService<TSettings>(
    LiveConfig config, TimeProvider clock, ILogger logger, ICameraShare? share = null) : BackgroundService
    where TSettings : class
{
    protected ICameraShare Share { get; } = share ?? CameraShare.Everything;

    /// <summary>Null when this camera needs no loop.</summary>
    protected abstract TSettings? SettingsOf(CameraConfig camera);

    /// <summary>Runs until cancelled. A camera's next loop starts only once its last has ended.</summary>
    protected abstract Task RunAsync(string camera, TSettings settings, CancellationToken ct);

    protected sealed override Task ExecuteAsync(CancellationToken stoppingToken) =>
        new Loops(config, clock, logger, logsStacks: true).EachAsync(Wanted, RunApartAsync, stoppingToken, Share);

    private IEnumerable<(string, TSettings)> Wanted(EgretConfig current) =>
        from camera in current.Cameras
        where camera.Value.Enabled && Share.Holds(camera.Key)
        let settings = SettingsOf(camera.Value)
        where settings is not null
        select (camera.Key, settings);

    // A loop that blocks before its first wait must not hold up the other cameras'.
    private Task RunApartAsync(string camera, TSettings settings, CancellationToken ct) =>
        Task.Run(() => RunAsync(camera, settings, ct), CancellationToken.None);
}
