namespace Egret.Config;

/// <summary>One camera of a node, as the hub has come to know it.</summary>
/// <param name="Tracked">Whether an outpost reports the objects in it, so that a second look would tell each twice.</param>
public sealed record HubView(string Id, bool Tracked);

/// <summary>The cameras whose input is <c>hub://VIEW</c>: those that the file names, and one for every other view.</summary>
public static class HubCameras
{
    public const string Scheme = "hub://";

    /// <summary>Null for an input that is not the hub's.</summary>
    public static string? ViewOf(Source input) =>
        input.Reveal().StartsWith(Scheme, StringComparison.Ordinal) ? input.Reveal()[Scheme.Length..] : null;

    public static string? ViewOf(CameraConfig camera) =>
        camera.Ffmpeg.InputFor(Role.Record) is { } input ? ViewOf(input.Path) : null;

    public static CameraConfig? CameraOf(EgretConfig config, string view) =>
        config.Cameras.Values.FirstOrDefault(camera => ViewOf(camera) == view);

    internal static EgretConfig Add(EgretConfig config, IReadOnlyList<HubView> views)
    {
        if (config.Hub is not { Cameras: true } || views.Count == 0)
            return config;
        var (cameras, usual) = (config.Cameras.ToDictionary(), config.CameraDefaults);
        var named = config.Cameras.Values.Select(ViewOf).ToHashSet();
        foreach (var view in views.Where(view => !named.Contains(view.Id)))
        {
            var name = config.Cameras.ContainsKey(view.Id) ? $"hub-{view.Id}" : view.Id;
            cameras.TryAdd(name, usual with
            {
                Name = name,
                Ffmpeg = new() { Inputs = [new() { Path = new(Scheme + view.Id), Roles = [Role.Record, Role.Detect] }] },
                Detect = usual.Detect with { Enabled = usual.Detect.Enabled && !view.Tracked, Sleep = false },
            });
        }

        return config with { Cameras = cameras };
    }
}
