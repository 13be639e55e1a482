using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Keeps the entries under <c>detectors</c> that Egret can drive.</summary>
internal static class DeviceChoice
{
    private const int MostDevices = 32;

    public static void Resolve(Mapping root, ProblemList problems)
    {
        if (root.Section("detectors") is not { } devices)
            return;
        if (devices.Entries.Count > MostDevices)
            problems.Error(devices.Place, $"There may be {MostDevices} detectors at most.");
        foreach (var (name, node) in devices.Entries.Take(MostDevices).ToList())
        {
            if (node is not Mapping device)
                continue;
            if (device["type"] is Scalar type && ScalarReader.Read(type, typeof(DeviceType), null) is (null, var expected))
            {
                problems.Warn(type.Place, $"This is not {expected}, so the other detectors, or the CPU, do its work.");
                devices.Take(name);
                continue;
            }

            MoveModel(device, root, problems);
            if (Is(device, "remote")
                && !(Uri.TryCreate(device.Text("url"), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"))
            {
                problems.Error((device["url"] ?? device).Place, "A remote detector needs a url such as http://192.168.1.5:8080.");
            }
        }
    }

    public static void WarnOfIdleCorals(Mapping root, ProblemList problems)
    {
        if (root.Find("model.path") is Scalar path && ModelFiles.FormatOf(path.Text) != ModelFormat.Onnx)
            return;
        foreach (var coral in root.SectionsOf("detectors").Where(device => Is(device, "edgetpu")))
            problems.Warn(coral.Place, "A Coral needs a .tflite file compiled for it in model.path. Until then the CPU detects.");
    }

    private static bool Is(Mapping device, string type) =>
        type.Equals(device.Text("type")?.Trim(), StringComparison.OrdinalIgnoreCase);

    // Frigate lets each detector name the model, in two ways.
    private static void MoveModel(Mapping device, Mapping root, ProblemList problems)
    {
        var own = device.Take("model");
        if (own is not (null or Mapping))
            problems.Warn(own.Place, "This is no section, so it is not used. The model is named in model.path.");
        if ((device.Take("model_path") ?? (own as Mapping)?["path"]) is not Scalar path)
            return;
        root.Offer("model.path", path);
        if ((root.Find("model.path") as Scalar)?.Text != path.Text)
            problems.Warn(path.Place, "All detectors run one model, which is the first that the file names.");
    }
}
