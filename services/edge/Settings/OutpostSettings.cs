using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

/// <summary>An Egret detector that is asked through its DOODS API, and what to keep of its answers.</summary>
/// <param name="Labels">Empty: all.</param>
/// <param name="Overlap">Of two boxes with one label whose intersection over union is above this, the weaker is dropped.</param>
internal sealed record RemoteDetector(
    Uri Url, Place Place, string? Key, double Confidence, double Overlap, IReadOnlyList<string> Labels);

/// <summary>SentinelCam's outpost.</summary>
internal sealed record OutpostSettings : DetectorSettings
{
    private const int MostTasks = 100;

    public OutpostSettings(Section section, NodeSettings node)
        : base(section, SendFrames.None)
    {
        PublishCam = section.Listener("publish_cam");
        PublishLog = section.Listener("publish_log") ?? ReadLogConfig(section);
        if (PublishLog is null)
            section.Warn("camwatcher", "A watcher is greeted only when publish_log is set.");
        // A watcher that is one of the hubs has that hub's key.
        var watcher = section.Peer("camwatcher");
        Camwatcher = watcher is null
            ? null
            : watcher with { PublicKey = node.Hubs.FirstOrDefault(hub => hub.Url == watcher.Url)?.PublicKey };

        var tracker = section.Choice(
            "tracker", null, "none", "dlib", "csrt", "kcf", "boosting", "mil", "tld", "medianflow", "mosse");
        var skip = section.Whole("skip_factor", 1, 10_000, 13);
        SkipFactor = tracker == "none" ? 1 : skip;
        if (tracker != "none")
            section.Warn("tracker", "Egret's own tracker follows the objects.");
        Detector = ReadDetector(section);

        var tasks = section.Child("sentinel_tasks");
        Tasks = tasks.Keys.Take(MostTasks).Where(tasks.Has).ToDictionary(label => label, label => tasks.Name(label) ?? "");
        section.Warn("spyglass", "The size is taken from the camera.");
        section.Warn("depthai", "OAK cameras are not supported.");
        if (section.Choice("accelerator", null, "none", "ncs2", "coral") != "none")
            section.Warn("accelerator", "Objects are detected on the Egret detector's own devices.");
        if (section.Choice("encoder", null, "cpu", "oak") != "cpu")
            section.Warn("encoder", "Pictures are encoded on the CPU.");
    }

    public Address? PublishCam { get; }

    public Address? PublishLog { get; }

    public Address? Camwatcher { get; }

    /// <summary>Frames from one detection to the next, while no newcomer waits to be confirmed.</summary>
    public int SkipFactor { get; }

    /// <summary>Null: motion is tracked instead.</summary>
    public RemoteDetector? Detector { get; }

    /// <summary>The task that SentinelCam runs after an event, by label or under "default".</summary>
    public IReadOnlyDictionary<string, string> Tasks { get; }

    // Today's outposts name the log's port inside a configuration of Python's logging.
    private static Address? ReadLogConfig(Section section)
    {
        const string key = "interface_or_socket";
        section.Warn("logconfig", $"Only a handler's {key} is used.");
        var socket = (section.Raw("logconfig") as Mapping)?.SectionsOf("handlers").Select(handler => handler[key])
            .FirstOrDefault(node => node is not null);
        return socket is null ? null : section.Adopt(new Mapping(socket.Place, (key, socket)), "logconfig").Listener(key);
    }

    private static RemoteDetector? ReadDetector(Section section)
    {
        var url = section.Parsed("detector", "the URL of an Egret detector, such as http://192.168.1.20:8080", text =>
            Uri.TryCreate($"{text.TrimEnd('/')}/detect", UriKind.Absolute, out var parsed)
                && parsed is { Scheme: "http" or "https", UserInfo: "", Query: "" } ? parsed : null);
        var key = section.Parsed(
            "detector_key",
            "printable ASCII",
            text => text.All(letter => letter is >= ' ' and <= '~') ? text : null,
            secret: true);
        var model = section.Choice(
            "detectobjects", section.Has("detector") ? "egret" : "motion", "egret", "mobilenetssd", "yolov3", "motion", "none");

        var wanted = ReadFilter(section, (0.5, 1, []));
        foreach (var name in (string[])["mobilenetssd", "yolov3"])
        {
            var own = section.Child(name);
            var filter = ReadFilter(own, wanted);
            wanted = name == model ? filter : wanted;
            foreach (var file in (string[])["prototxt_path", "model_path", "yolo_path", "target"])
                own.Warn(file, "Objects are detected by the Egret detector's own model.");
        }

        if (model is "motion" or "none")
        {
            section.Warn("detector", $"With 'detectobjects: {model}', the detector is not asked.");
            return null;
        }

        if (!section.Has("detector"))
        {
            section.Warn(
                "detectobjects", "Motion is tracked instead until 'detector' names an Egret detector, such as http://hub:8080.");
        }

        return url is null ? null : new(url, section.PlaceOf("detector"), key, wanted.Confidence, wanted.Overlap, wanted.Labels);
    }

    private static (double Confidence, double Overlap, string[] Labels) ReadFilter(
        Section section, (double Confidence, double Overlap, string[] Labels) usual) => (
        section.Number("confidence", 0, 1) ?? usual.Confidence,
        section.Number("threshold", 0, 1) ?? usual.Overlap,
        section.Text("consider")?.ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            ?? usual.Labels);
}
