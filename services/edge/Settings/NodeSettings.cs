using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

internal sealed record NodeSettings
{
    private const int MostHubs = 9, MostCameras = 8, MostDevices = 32;

    public required string Name { get; init; }

    /// <summary>In the order in which they are tried.</summary>
    public required IReadOnlyList<Address> Hubs { get; init; }

    /// <summary>Where subscribers get every message, in imageZMQ's PUB/SUB pattern.</summary>
    public required Address? Publish { get; init; }

    /// <summary>The CURVE key of every port that the node listens on.</summary>
    public required string? SecretKey { get; init; }

    public required TimeSpan? Heartbeat { get; init; }

    public required TimeSpan Patience { get; init; }

    public required int QueueMax { get; init; }

    public required long SpoolBytes { get; init; }

    public required bool SendsRaw { get; init; }

    public required int JpegQuality { get; init; }

    public required bool SendThreading { get; init; }

    public required bool StallWatcher { get; init; }

    public required bool PrintSettings { get; init; }

    public IReadOnlyList<CameraSettings> Cameras { get; init; } = [];

    public IReadOnlyList<SensorSettings> Sensors { get; init; } = [];

    public IReadOnlyList<LightSettings> Lights { get; init; } = [];

    public static NodeSettings Read(Section root)
    {
        // The short form, "node: WaterMeter", stands for a section with only a name.
        var node = root.Raw("node") is Scalar name
            ? root.Adopt(new Mapping(name.Place, ("name", name)), "node")
            : root.Child("node");
        var curve = root.Child("curve");
        var settings = new NodeSettings
        {
            Name = node.Name("name") ?? "",
            Hubs = ReadHubs(root.Child("hub_address"), curve, required: !node.Has("publish")),
            Publish = node.Listener("publish"),
            SecretKey = curve.CurveKey("secret_key"),
            Heartbeat = node.Number("heartbeat", 0, 86_400) is > 0 and var seconds
                ? TimeSpan.FromSeconds(Math.Max(seconds, 0.1))
                : null,
            Patience = TimeSpan.FromSeconds(node.Number("patience", 0.1, 3600, 10)!.Value),
            QueueMax = node.Whole("queuemax", 1, 10_000, 50),
            SpoolBytes = (long)node.Whole("spool_mb", 0, 4096, 256) << 20,
            SendsRaw = node.SendsRaw(usual: false),
            JpegQuality = node.Whole("jpeg_quality", 1, 100, 95),
            SendThreading = node.Flag("send_threading", false),
            StallWatcher = node.Flag("stall_watcher", false),
            PrintSettings = node.Flag("print_settings", false),
        };
        if (node.Raw("name") is null or Scalar { Text: "" or " " })
            node.Error("name", "The node needs a name.");
        if (!node.Flag("REP_watcher", true))
            node.Warn("REP_watcher", "Replies are always watched. A missing one costs a reconnect, not a restart.");

        settings = settings with
        {
            Cameras =
                [.. root.Named("cameras", MostCameras).Select(each => CameraSettings.Read(each.Name, each.Section, settings))],
            Sensors = [.. root.Named("sensors", MostDevices).Select(each => SensorSettings.Read(each.Name, each.Section))],
            Lights = [.. root.Named("lights", MostDevices).Select(each => LightSettings.Read(each.Name, each.Section))],
        };
        RefuseRepeats(root, "cameras", settings.Cameras.Select(camera => (camera.View, camera.Place)), "viewname");
        var pins = settings.Sensors.Where(sensor => sensor.Type != SensorType.Ds18B20)
            .Select(sensor => ($"{sensor.Pin}", sensor.Place));
        RefuseRepeats(root, "lights", pins.Concat(settings.Lights.Select(light => ($"{light.Pin}", light.Place))), "gpio");
        return settings;
    }

    private static List<Address> ReadHubs(Section hubs, Section curve, bool required)
    {
        if (required && !hubs.Has("H1"))
            hubs.Error("H1", "The node needs a hub, such as 'H1: tcp://192.168.1.20:5555' under hub_address.");
        var keys = curve.Raw("hub_key") is Mapping ? curve.Child("hub_key") : null;
        var commonKey = keys is null ? curve.CurveKey("hub_key") : null;
        List<Address> found = [];
        foreach (var label in Enumerable.Range(1, MostHubs).Select(number => $"H{number}"))
        {
            if (hubs.Peer(label) is not { } hub)
                continue;
            if (keys?.Has(label) == false)
                keys.Error(label, "This hub needs a key too, or what goes to it would not be encrypted.");
            found.Add(hub with { PublicKey = keys?.CurveKey(label) ?? commonKey });
        }

        return found;
    }

    private static void RefuseRepeats(Section root, string key, IEnumerable<(string Value, Place Place)> uses, string what)
    {
        foreach (var same in uses.GroupBy(use => use.Value, use => use.Place.Key).Where(same => same.Count() > 1))
            root.Error(key, $"{string.Join(" and ", same)} have the same {what}. Give each its own.");
    }
}
