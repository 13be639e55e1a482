using Egret.Config.Binding;

namespace Egret.Config;

/// <summary>What it takes to go from one config to another.</summary>
/// <param name="Restarted">Cameras whose connection or recording starts anew, with the keys that changed.</param>
/// <param name="Updated">Cameras that change while their recording runs on.</param>
/// <param name="Settings">Keys outside the cameras that changed.</param>
/// <param name="NeedRestart">Those of them that are read only at start.</param>
public sealed record ConfigChange(
    IReadOnlyList<string> Added,
    IReadOnlyList<string> Removed,
    IReadOnlyList<string> Restarted,
    IReadOnlyList<string> Updated,
    IReadOnlyList<string> Settings,
    IReadOnlyList<string> NeedRestart)
{
    public bool IsEmpty => !Lines().Any();

    public static ConfigChange Between(EgretConfig before, EgretConfig after)
    {
        List<string> restarted = [], updated = [];
        foreach (var (name, camera) in after.Cameras)
        {
            if (before.Cameras.GetValueOrDefault(name) is not { } old || ConfigJson.Same(old, camera))
                continue;
            var keys = string.Join(", ", Changed(old, camera, "", false).Select(key => key.Path));
            (ConfigJson.Same(Connection(old), Connection(camera)) ? updated : restarted).Add($"{name} ({keys})");
        }

        // They also apply to the nodes' cameras, and to footage that belongs to no camera.
        var (was, usual) = (before.CameraDefaults, after.CameraDefaults);
        var noCameraShowsIt =
            restarted.Count + updated.Count == 0 && before.Cameras.Keys.ToHashSet().SetEquals(after.Cameras.Keys);
        if (!ConfigJson.Same(was, usual) && (after.Hub is not null || noCameraShowsIt))
        {
            var keys = string.Join(", ", Changed(was, usual, "", false).Select(key => key.Path));
            updated.Add($"{(after.Hub is null ? "the global sections" : "the nodes' cameras")} ({keys})");
        }

        var none = new EgretConfig().Cameras;
        var settings = Changed(before with { Cameras = none }, after with { Cameras = none }, "", false).ToList();
        return new(
            [.. after.Cameras.Keys.Except(before.Cameras.Keys)],
            [.. before.Cameras.Keys.Except(after.Cameras.Keys)],
            restarted,
            updated,
            [.. settings.Select(key => key.Path)],
            [.. settings.Where(key => key.NeedsRestart).Select(key => key.Path)]);
    }

    /// <summary>One line for each camera or key. They name keys, never values.</summary>
    public IEnumerable<string> Lines() =>
    [
        .. Added.Select(camera => $"adds {camera}"),
        .. Removed.Select(camera => $"removes {camera}"),
        .. Restarted.Select(camera => $"restarts {camera}"),
        .. Updated.Select(camera => $"updates {camera}"),
        .. Settings.Select(key => $"changes {key}{(NeedRestart.Contains(key) ? " (needs a restart of Egret)" : "")}"),
    ];

    private static IEnumerable<object> Connection(CameraConfig camera) =>
        new object[] { camera.Enabled, camera.Record.Enabled, camera.Record.Audio }
            .Concat(camera.Ffmpeg.Inputs.Select(input => input with { HwaccelArgs = [] }));

    private static IEnumerable<(string Path, bool NeedsRestart)> Changed(
        object before, object after, string prefix, bool needsRestart) =>
        ModelKey.Of(before.GetType())
            .Values.SelectMany(key => (key.Property.GetValue(before), key.Property.GetValue(after)) switch
        {
            ({ } old, { } now) when ModelKey.IsSection(key.Type) =>
                Changed(old, now, $"{prefix}{key.Name}.", needsRestart || key.NeedsRestart),
            var (old, now) => ConfigJson.Same(old, now) ? [] : [(prefix + key.Name, needsRestart || key.NeedsRestart)],
        });
}
