using System.Globalization;
using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

internal enum CameraKind
{
    Pi,
    Webcam,
    File,
    Stream,
}

internal enum SendFrames
{
    None,
    OnEvent,
    Continuous,
}

internal sealed record CameraSettings
{
    public const int MostSide = 4096;
    private const int MostDetectors = 32;

    private static readonly string[] Schemes = ["rtsp", "rtsps", "rtmp", "http", "https"];

    public required Place Place { get; init; }

    public required string View { get; init; }

    public required CameraKind Kind { get; init; }

    /// <summary>A Pi camera's number, a device, a file or a URL.</summary>
    public required Source Source { get; init; }

    /// <summary>Null for a file or a stream that keeps its own.</summary>
    public required (int Width, int Height)? Resolution { get; init; }

    /// <inheritdoc cref="Resolution"/>
    public required double? Framerate { get; init; }

    public required int ResizePercent { get; init; }

    public required bool FlipsRows { get; init; }

    public required bool FlipsColumns { get; init; }

    /// <summary>Whether a frame is skipped when a newer one is waiting.</summary>
    public required bool SkipsToLatest { get; init; }

    public required bool SendsRaw { get; init; }

    public required bool PrintSettings { get; init; }

    /// <summary>Options of rpicam-vid for exposure and colour.</summary>
    public required IReadOnlyList<string> PiOptions { get; init; }

    public required IReadOnlyList<DetectorSettings> Detectors { get; init; }

    public required bool SendsContinuously { get; init; }

    public static CameraSettings Read(string label, Section camera, NodeSettings node)
    {
        var (kind, source) = ReadSource(label, camera);
        var isDevice = kind is CameraKind.Pi or CameraKind.Webcam;
        var size = camera.Tuple(
            "resolution",
            $"(width, height), each an even number from 32 to {MostSide}",
            sides => sides.Length == 2 && sides.All(side => side is >= 32 and <= MostSide && side % 2 == 0));
        var usual = camera.SendFrames(SendFrames.Continuous);
        var detectors = ReadDetectors(camera, usual, node);
        // imagenode's vflip turns the picture by half a circle, and users' ROIs were drawn on the result.
        var turned = camera.Flag("vflip", false);
        return new()
        {
            Place = camera.Place,
            View = camera.Name("viewname") ?? "",
            Kind = kind,
            Source = new(source),
            Resolution = size is [var width, var height] ? ((int)width, (int)height) : isDevice ? (320, 240) : null,
            Framerate = camera.Number("framerate", 0.1, 240, isDevice ? 32 : null),
            ResizePercent = camera.Whole("resize_width", 0, 100, 100) is > 0 and var percent ? percent : 100,
            FlipsRows = turned,
            FlipsColumns = turned != camera.Flag("hflip", false),
            SkipsToLatest = camera.Flag("threaded_read", true),
            SendsRaw = camera.SendsRaw(node.SendsRaw),
            PrintSettings = camera.Flag("print_settings", node.PrintSettings),
            PiOptions = PiCameraOptions.Read(camera, kind == CameraKind.Pi),
            Detectors = detectors,
            SendsContinuously = detectors.Count == 0
                ? usual == SendFrames.Continuous
                : detectors.Exists(detector => detector.SendFrames == SendFrames.Continuous),
        };
    }

    private static (CameraKind Kind, string Source) ReadSource(string label, Section camera)
    {
        var text = camera.Text("src") ?? "0";
        if (byte.TryParse(text, CultureInfo.InvariantCulture, out var number))
            return label is ['P' or 'p', ..] ? (CameraKind.Pi, $"{number}") : (CameraKind.Webcam, $"/dev/video{number}");
        if (text.StartsWith("/dev/", StringComparison.Ordinal))
            return (CameraKind.Webcam, text);
        if (text.Split("://", 2) is not [var scheme, var rest])
            return (CameraKind.File, Path.Combine(Path.GetDirectoryName(Path.GetFullPath(camera.Place.File))!, text));
        if (!Schemes.Contains(scheme, StringComparer.OrdinalIgnoreCase))
            camera.Error("src", $"Expected a number, a device, a file, or a URL of {string.Join(", ", Schemes)}.");
        return (CameraKind.Stream, $"{scheme.ToLowerInvariant()}://{rest}");
    }

    // A section of detectors, or, to have two of a kind, a list of such sections.
    private static List<DetectorSettings> ReadDetectors(Section camera, SendFrames usual, NodeSettings node)
    {
        var groups = camera.Raw("detectors")?.AsList() ?? [];
        if (groups.Count > MostDetectors)
            camera.Error("detectors", $"A camera takes at most {MostDetectors}.");
        List<DetectorSettings> detectors = [];
        foreach (var (index, item) in groups.Take(MostDetectors).Index())
        {
            var group = camera.Adopt(item, groups.Count == 1 ? "detectors" : $"detectors[{index}]");
            detectors.AddRange(DetectorSettings.Read(group, usual, node));
        }

        if (detectors.OfType<OutpostSettings>().Count() > 1)
            camera.Error("detectors", "A camera takes one outpost.");
        return detectors;
    }
}
