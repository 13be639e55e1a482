using Egret.Config;
using Egret.Config.Binding;
using Egret.Config.Resolving;
using Egret.Config.Yaml;

namespace Egret.Dialects;

/// <summary>
/// DOODS2's file: everything moves under <c>doods</c>, in snake case, with the environment's overrides applied.
/// </summary>
internal static class DoodsFile
{
    private static readonly string[] Overridable =
    [
        "server.host", "server.port", "server.auth_key", "server.metrics", "server.trace", "logger.level", "doods.log",
        "mqtt.metrics", "mqtt.broker.host", "mqtt.broker.port", "mqtt.broker.user", "mqtt.broker.password",
    ];

    private static readonly string[] Sections = ["server", "logger", "logging", "doods", "mqtt"];

    /// <summary>
    /// A native file may have a <c>doods</c> section too, but it has <c>cameras</c> or keeps <c>server</c> inside.
    /// </summary>
    public static bool Recognises(Mapping root) => !root.Has("cameras") && !root.Has("hub") && root.Find("doods.server") is null
        && !root.Entries.Keys.Take(Spelling.MostCompared).Any(key => Spelling.IsNear(key, "cameras"))
        && root.Entries.Keys.Any(key => key.Split('.')[0].ToLowerInvariant() is "doods" or "server");

    public static Mapping Translate(Mapping written, ConfigReadContext context)
    {
        var root = new Mapping(written.Place);
        foreach (var (key, value) in written.Entries)
            Join(root, Nest(key, value));
        DropUnknown(root, Sections, context.Problems);
        root["logger"] ??= root.Take("logging");
        root = Overrides(root, context).Over(root);

        var native = new Mapping(root.Place, ("cameras", new Mapping(root.Place)));
        if (context.Section(root["logger"]) is { } logger)
        {
            DropUnknown(logger, ["level"], context.Problems);
            native.Offer("logger.default", logger["level"]);
        }

        var doods = context.Section(root["doods"]) ?? new(root.Place);
        doods["server"] = root["server"];
        doods = (Mapping)Respell(doods, context.Problems);
        // Its requests are the API's own JSON, with labels as keys, so they keep their spelling.
        doods["mqtt"] = root["mqtt"];
        DropUnknown(doods, typeof(DoodsConfig), context.Problems);
        native["doods"] = doods;
        return native;
    }

    private static void DropUnknown(Node node, Type type, ProblemList problems)
    {
        type = ModelKey.ItemOf(type) ?? type;
        foreach (var section in ModelKey.IsSection(type) ? node.AsList().OfType<Mapping>() : [])
        {
            var keys = ModelKey.Of(type);
            DropUnknown(section, keys.Keys, problems);
            foreach (var (name, value) in section.Entries)
                DropUnknown(value, keys[name].Type, problems);
        }
    }

    // DOODS2 ignores a key that it does not know, and many files still have those of the first DOODS.
    private static void DropUnknown(Mapping section, IReadOnlyCollection<string> known, ProblemList problems)
    {
        var unknown = section.Entries.Where(entry => !known.Contains(entry.Key, StringComparer.OrdinalIgnoreCase)).ToList();
        // From the end, since removing an entry moves all that follow it.
        foreach (var (index, (name, value)) in unknown.Index().Reverse())
        {
            var meant = index < Spelling.MostCompared ? known.FirstOrDefault(key => Spelling.IsNear(name, key)) : null;
            section.Entries.Remove(name);
            problems.Warn(
                value.Place, $"There is no such key here, so it is ignored.{(meant is null ? "" : $" Did you mean '{meant}'?")}");
        }
    }

    // Home Assistant's add-on allows one level only, so DOODS2 takes server.port as a key.
    private static Mapping Nest(string key, Node value) =>
        (Mapping)key.Split('.', YamlReader.MostDepth).Reverse()
            .Aggregate(value, (inner, name) => new Mapping(value.Place, (name, inner)));

    // In place, since copying the whole for each key would take time by the square of their number.
    private static void Join(Mapping whole, Mapping part)
    {
        foreach (var (key, value) in part.Entries)
        {
            if (value is Mapping inner && whole[key] is Mapping section)
                Join(section, inner);
            else if (!value.IsNull || !whole.Has(key))
                whole[key] = value;
        }
    }

    private static Mapping Overrides(Mapping root, ConfigReadContext context)
    {
        var overrides = new Mapping(root.Place);
        foreach (var key in Overridable.Where(
            key => root["mqtt"] is not null || !key.StartsWith("mqtt", StringComparison.Ordinal)))
        {
            var name = key.Replace("mqtt.broker", "mqttbroker").Replace('.', '_').ToUpperInvariant();
            if (context.Environment.Variable(name) is not { Length: > 0 } value)
                continue;
            var place = new Place(root.Place.File, name: $"${name}");
            overrides.Offer(key, key is "server.auth_key" or "mqtt.broker.password"
                ? new Scalar(place, name, Tag: "!env_var")
                : new Scalar(place, ConfigFile.Escape(value)));
        }

        return overrides;
    }

    private static Node Respell(Node node, ProblemList problems) => node switch
    {
        Mapping map => new Mapping(map.Place, map.Entries.Select(entry => ModelKey.NameOf(entry.Key) switch
        {
            // The manual says labelsFile, and the program labelFile.
            "labels_file" => ("label_file", entry.Value),
            ("box_color" or "font_color") and var key when !entry.Value.IsNull => (key, Colour(entry.Value, problems)),
            var key => (key, Respell(entry.Value, problems)),
        })),
        Sequence list => new Sequence(list.Place, [.. list.Items.Select(item => Respell(item, problems))]),
        _ => node,
    };

    private static Scalar Colour(Node node, ProblemList problems)
    {
        var parts = node.AsList().Select(part => (part as Scalar)?.AsNumber()).ToList();
        if (parts.Count == 3 && parts.All(part => part is >= 0 and <= 255))
            return new Scalar(node.Place, "#" + Convert.ToHexStringLower([.. parts.Select(part => (byte)part!)]), Quoted: true);
        if (node is Scalar scalar && DoodsChecks.Colour().IsMatch(scalar.Text))
            return new Scalar(node.Place, "#" + scalar.Text.TrimStart('#').ToLowerInvariant(), Quoted: true);
        problems.Error(node.Place, "Expected a colour such as \"#00ff00\" or [0, 255, 0].");
        return new Scalar(node.Place, "");
    }
}
