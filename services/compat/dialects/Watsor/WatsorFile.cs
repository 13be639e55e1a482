using Egret.Config;
using Egret.Config.Binding;
using Egret.Config.Resolving;
using Egret.Config.Yaml;

namespace Egret.Dialects.Watsor;

/// <summary>
/// Watsor's file. A camera's <c>detect</c> or <c>ffmpeg</c> replaces the default whole, so each camera gets its own copy.
/// </summary>
internal sealed class WatsorFile(ConfigReadContext context)
{
    private readonly References references = new(context);
    private readonly Dictionary<string, ZoneMask?> masks = [];
    private readonly ProblemList problems = context.Problems;

    public static bool Recognises(Mapping root) => root["detect"] is Sequence || root.Find("ffmpeg.decoder") is not null
        || (root["cameras"] is Sequence cameras && cameras.Items.OfType<Mapping>().SelectMany(item => item.Entries.Values)
            .Any(camera => camera is Mapping keys && (keys.Has("input") || keys.Has("width"))));

    public Mapping Translate(Mapping written)
    {
        var root = (Mapping)written.MapScalars(AsNativeText);
        UnknownKey.Refuse(root, ["http", "mqtt", "ffmpeg", "detect", "cameras"], problems);
        var native = new Mapping(root.Place);
        if (context.Section(root["mqtt"]) is { } mqtt)
        {
            UnknownKey.Refuse(mqtt, ["host", "port", "username", "password"], problems);
            foreach (var key in (string[])["host", "port", "username", "password"])
                native.Offer(key == "username" ? "mqtt.user" : $"mqtt.{key}", mqtt[key]);
            native.Offer("watsor.mqtt_topics", Scalar.Of(mqtt.Place, true));
        }

        // Watsor serves its routes whether or not the file speaks of them.
        native.Offer(
            "watsor.http", root["http"] ?? new Mapping(root.Place, ("port", Scalar.Of(root.Place, new WatsorHttp().Port))));
        // Its clients know nothing of Egret's sign-in.
        if (native.Find("watsor.http") is Mapping http && http.Text("password") is null or "")
            http.Offer("sign_in", Scalar.Of(http.Place, false));
        var cameras = Named(root["cameras"] ?? new Sequence(root.Place, []));
        // The defaults are checked even if every camera has its own.
        Filters(root["detect"]);
        Ffmpeg(root["ffmpeg"]);
        if (CameraLimits.Allow(cameras, (root["detect"]?.Weight() ?? 0) + (root["ffmpeg"]?.Weight() ?? 0), problems))
        {
            native["cameras"] = new Mapping(cameras.Place, cameras.Entries.Select(entry =>
                (entry.Key, (Node)Camera(context.Section(entry.Value) ?? new(entry.Value.Place), root))));
        }

        return native;
    }

    // Watsor reads ${NAME} in unquoted text without the tag, and gives braces no meaning.
    private static Scalar AsNativeText(Scalar scalar) => scalar switch
    {
        { Tag: not null } => scalar,
        { Quoted: false } when References.HasDollarVariable(scalar.Text) => scalar with { Tag = "!ENV", Quoted = true },
        _ => scalar with { Text = References.Escape(scalar.Text) },
    };

    private Mapping Camera(Mapping written, Mapping root)
    {
        UnknownKey.Refuse(written, ["width", "height", "input", "output", "mask", "ffmpeg", "detect"], problems);
        var camera = new Mapping(written.Place);
        var input = new Mapping(written.Place) { ["path"] = written["input"] };
        if (written["input"] is null)
            problems.Error(written.Place, "The camera has no input. Add its URL as 'input:'.");
        else
            camera.Offer("ffmpeg.inputs", new Sequence(written.Place, [input]));
        camera.Offer("detect.width", written["width"]);
        camera.Offer("detect.height", written["height"]);

        var ffmpeg = Ffmpeg(written["ffmpeg"] ?? root["ffmpeg"]);
        if (ffmpeg?["decoder"] is { } decoder)
            WatsorDecoder.Translate(decoder, camera, input, problems);
        var mask = written["mask"] is { } file ? Mask(file, written) : null;
        camera["zones"] = mask?.ToZones(written["mask"]!.Place);

        if (Filters(written["detect"] ?? root["detect"]) is { Entries.Count: > 0 } filters)
        {
            camera.Offer("objects.track", Sequence.Of(filters.Place, filters.Entries.Keys));
            camera.Offer("objects.filters", new Mapping(filters.Place, filters.Entries.Select(entry =>
                (entry.Key, (Node)Filter(entry.Value as Mapping ?? new(entry.Value.Place), mask, written["mask"] is not null)))));
            // Whatever Watsor detects raises its alarm.
            camera.Offer("review.alerts.labels", Sequence.Of(filters.Place, filters.Entries.Keys));
        }

        // Watsor's clients get a topic and a box for every label that is seen, and expect only those that are listed.
        camera.Offer("objects.unknown", Scalar.Of(written.Place, false));
        camera.Offer("watsor.encoder", ffmpeg?["encoder"]);
        camera.Offer("watsor.output", written["output"]);
        return camera;
    }

    private Mapping? Ffmpeg(Node? node)
    {
        var ffmpeg = context.Section(node);
        if (ffmpeg is not null)
            UnknownKey.Refuse(ffmpeg, ["decoder", "encoder"], problems);
        return ffmpeg;
    }

    private Mapping? Filters(Node? detect)
    {
        var filters = detect is null ? null : Named(detect);
        foreach (var filter in filters?.Entries.Values.Select(context.Section).OfType<Mapping>() ?? [])
            UnknownKey.Refuse(filter, ["area", "confidence", "zones"], problems);
        return filters;
    }

    private Mapping Filter(Mapping written, ZoneMask? mask, bool namesMask)
    {
        var score = Share(written["confidence"], 50, written.Place);
        var area = Share(written["area"], 10, written.Place);
        // An area of 1 would be read as one pixel.
        var filter = new Mapping(
            written.Place,
            ("min_score", score),
            ("threshold", score),
            ("min_area", area.Text == "1" ? area with { Text = "0.9999" } : area));
        var numbers = written["zones"]?.AsList().Select(references.Fill).ToList() ?? [];
        if (!namesMask && numbers.Count > 0)
            problems.Warn(written["zones"]!.Place, "A camera without a mask has no zones, so the whole of its picture counts.");
        if (mask is null)
            return filter;
        List<string> zones = [];
        foreach (var node in numbers)
        {
            if ((node as Scalar)?.AsNumber() is { } number && double.IsInteger(number) && number >= 1
                && number <= mask.Zones.Count)
            {
                zones.Add(ZoneMask.NameOf((int)number));
            }
            else
            {
                problems.Error(node.Place, $"The mask has zones 1 to {mask.Zones.Count}. See their numbers with egret zones.");
            }
        }

        filter["zones"] = Sequence.Of(
            written.Place, numbers.Count > 0 ? zones : Enumerable.Range(1, mask.Zones.Count).Select(ZoneMask.NameOf));
        return filter;
    }

    private Scalar Share(Node? percent, double usual, Place place)
    {
        var number = percent is null ? usual : (references.Fill(percent) as Scalar)?.AsNumber();
        if (number is not (>= 0 and <= 100))
            problems.Error(percent!.Place, "Expected a percentage: a number from 0 to 100.");
        return Scalar.Of(percent?.Place ?? place, Math.Round(Math.Clamp(number ?? usual, 0, 100) / 100, 8));
    }

    private ZoneMask? Mask(Node file, Mapping camera)
    {
        var path = context.PathOf((references.Fill(file) as Scalar)?.Text ?? "");
        context.Consult(path);
        if (!masks.TryGetValue(path, out var mask))
            mask = masks[path] = ZoneMask.Load(path, file.Place, problems);
        if (mask is not null && camera.Number("width") is { } width && camera.Number("height") is { } height
            && (width != mask.Width || height != mask.Height))
        {
            problems.Error(
                file.Place, $"The mask is {mask.Width}x{mask.Height}, and the camera {width}x{height}. Make them the same.");
        }

        return mask;
    }

    // Watsor lists cameras and labels as items with one key each.
    private Mapping Named(Node list)
    {
        var named = new Mapping(list.Place);
        foreach (var item in list.AsList().Where(item => !item.IsNull))
        {
            var entries = (item is Scalar bare
                ? new Mapping(item.Place, (bare.Text, new Scalar(item.Place, "")))
                : item as Mapping)?.Entries;
            if (entries is null || (entries.Count != 1 && list is Sequence))
            {
                problems.Error(
                    item.Place, "Expected '- name:', with its keys on the lines below, indented further than the name.");
            }
            else
            {
                Add(named, entries);
            }
        }

        return named;
    }

    private void Add(Mapping named, OrderedDictionary<string, Node> entries)
    {
        foreach (var (name, value) in entries.Where(entry => !named.Entries.TryAdd(entry.Key, entry.Value)))
            problems.Error(value.Place, $"This name is also on line {named.Entries[name].Place.Line}. Remove or rename one.");
    }
}
