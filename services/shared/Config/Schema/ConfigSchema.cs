using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Config.Binding;

namespace Egret.Config.Schema;

/// <summary>The JSON Schema of a native file, made from the model. A key with no effect carries <c>x-no-effect</c>.</summary>
public sealed class ConfigSchema
{
    private readonly JsonObject definitions = [];

    private ConfigSchema()
    {
    }

    public static JsonObject Create()
    {
        var schema = new ConfigSchema();
        var root = schema.Section(typeof(EgretConfig));
        foreach (var key in ModelKey.Inherited)
        {
            var global = schema.Key(key, new CameraConfig());
            global["description"] = $"{key.Description} Every camera inherits this.";
            global["x-inherited"] = true;
            root["properties"]![key.Name] = global;
        }

        root.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        root.Insert(1, "title", "Egret config");
        root["patternProperties"] = new JsonObject { [@"^(x-|\.)"] = new JsonObject() };
        root["$defs"] = schema.definitions;
        return root;
    }

    private static string Title(string name) => name switch
    {
        "mqtt" or "fps" or "doods" or "http" or "tls" or "ui" or "lpr" or "rtmp" or "onvif" => name.ToUpperInvariant(),
        _ => char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ').Replace(" gb", " GB"),
    };

    private static JsonObject Typed(params string[] types) =>
        new() { ["type"] = types.Length == 1 ? types[0] : new JsonArray([.. types.Select(type => (JsonNode)type)]) };

    private static JsonObject AnyOf(params JsonNode[] forms) => new() { ["anyOf"] = new JsonArray(forms) };

    private static JsonObject Described(JsonObject schema, string name, string description)
    {
        schema.Insert(0, "title", Title(name));
        schema.Insert(1, "description", description);
        return schema;
    }

    private JsonObject Section(Type type)
    {
        var defaults = Activator.CreateInstance(type)!;
        JsonObject properties = [];
        foreach (var key in ModelKey.Of(type).Values)
            properties[key.Name] = Key(key, defaults);
        foreach (var key in FileKeys.Of(type))
            properties[key.Name] = Described(JsonNode.Parse(key.Shape)!.AsObject(), key.Name, key.Description);
        foreach (var key in ForeignKeys.Of(type))
            properties[key.Name] = Described(new() { ["x-no-effect"] = key.Instead }, key.Name, key.Instead);
        var section = Typed("object", "null");
        section["properties"] = properties;
        section["additionalProperties"] = false;
        return section;
    }

    private JsonObject Key(ModelKey key, object defaults)
    {
        var schema = Described(Value(key.Type, key), key.Name, key.Description);
        var usual = key.Property.GetValue(defaults);
        if (usual is not null && !ModelKey.IsSection(key.Type) && usual.ToString() != "")
            schema["default"] = JsonSerializer.SerializeToNode(usual, key.Property.PropertyType, ConfigJson.Options);
        if (usual is null && ModelKey.IsSection(key.Type))
            schema["x-optional"] = true;
        if (key.Type == typeof(Polygon) || key.Type == typeof(IReadOnlyList<Polygon>))
            schema["x-outlines"] = true;
        if (key.Unit is { } unit)
            schema["x-unit"] = unit;
        if (key.NoEffect is { } instead)
            schema["x-no-effect"] = instead;
        if (key.NeedsRestart)
            schema["x-needs-restart"] = true;
        if (key.Type == typeof(Secret))
            schema["writeOnly"] = true;
        return schema;
    }

    private JsonObject Value(Type type, ModelKey key)
    {
        if (type == typeof(Polygon))
            return Typed("string", "array");
        if (type == typeof(IReadOnlyList<Polygon>))
            return AnyOf(Typed("string", "array"), ByName(Value(typeof(NamedMask), key)));
        if (ModelKey.ItemOf(type) is { } item)
            return AnyOf(new JsonObject { ["type"] = "array", ["items"] = Value(item, key) }, Value(item, key));
        if (ModelKey.EntryOf(type) is [_, var entry])
            return ByName(Value(entry, key));
        if (ModelKey.IsSection(type))
        {
            definitions[type.Name] ??= Section(type);
            var reference = new JsonObject { ["$ref"] = $"#/$defs/{type.Name}" };
            return type == typeof(CameraConfig) || type == typeof(InputConfig) ? AnyOf(reference, Typed("string")) : reference;
        }

        if (type.IsEnum)
            return new() { ["enum"] = new JsonArray([.. Enum.GetNames(type).Select(name => (JsonNode)ModelKey.NameOf(name))]) };
        if (type == typeof(bool))
            return Typed("boolean");
        if (!type.IsPrimitive)
        {
            return key.Name.EndsWith("_args", StringComparison.Ordinal) || type == typeof(Secret)
                ? Typed("string", "number")
                : Typed("string");
        }

        var number = Typed(ScalarReader.IsWhole(type) ? "integer" : "number");
        (number["minimum"], number["maximum"]) = ScalarReader.Bounds(key.Range);
        return number;

        static JsonObject ByName(JsonObject value) => new() { ["type"] = "object", ["additionalProperties"] = value };
    }
}
