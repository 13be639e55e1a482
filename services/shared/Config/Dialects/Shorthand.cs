using Egret.Config.Yaml;

namespace Egret.Config.Dialects;

/// <summary>A URL alone may stand for a camera, or for an input.</summary>
internal static class Shorthand
{
    public static void Expand(Mapping root)
    {
        var cameras = root.Section("cameras")?.Entries ?? [];
        foreach (var (name, camera) in cameras.Where(entry => entry.Value is Scalar { IsNull: false }).ToList())
            cameras[name] = new Mapping(camera.Place, ("ffmpeg", new Mapping(camera.Place, ("inputs", camera))));
        foreach (var ffmpeg in cameras.Values.OfType<Mapping>().Append(root).Select(camera => camera.Section("ffmpeg")))
        {
            if (ffmpeg?["inputs"] is { } inputs)
            {
                ffmpeg["inputs"] = new Sequence(inputs.Place, [.. inputs.AsList().Where(input => !input.IsNull)
                    .Select(input => input is Scalar ? new Mapping(input.Place, ("path", input)) : input)]);
            }
        }
    }
}
