using Egret.Config;
using Egret.Platform.Sharing;
using Egret.Recorder.Index;
using Egret.Recorder.Live;

namespace Egret.Recorder.Peers;

/// <summary>
/// A camera is in good hands once its footage is on this disk. One that refuses this recorder is let go too: it may be
/// offline for both, or allow only one connection.
/// </summary>
internal sealed class RecordingReadiness(LiveMediaRouter router, RecentChanges changes, LiveConfig config) : ICameraReadiness
{
    public bool IsReady(string camera) =>
        config.Current.Cameras.GetValueOrDefault(camera) is not { Enabled: true, Record.Enabled: true }
        || router.RecordedInputOf(camera) is { HasFailed: true }
        || changes.OpenFiles.Any(file => file.Key.Camera == camera && !file.IsEmpty);
}
