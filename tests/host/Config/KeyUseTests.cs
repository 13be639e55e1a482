using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests.Config;

/// <summary>The loader's own test shows that each key reaches the model. This one shows that a service then reads it.</summary>
public sealed class KeyUseTests
{
    // The loader leaves out zones and masks that are off, InputFor and SizeFor read theirs, and all under watsor has no effect.
    private static readonly string[] ReadInsideTheLibrary =
    [
        "ZoneConfig.enabled", "NamedMask.enabled", "NamedMask.coordinates", "FfmpegConfig.inputs", "InputConfig.roles",
        "DetectConfig.width", "DetectConfig.height", "EgretConfig.watsor",
    ];

    // The tests in tests/web show that these have an effect.
    private static readonly string[] ReadByThePages =
    [
        "UiConfig.title", "CameraConfig.friendly_name", "ZoneConfig.friendly_name", "CameraConfig.ui", "CameraUi.order",
        "CameraUi.dashboard", "EgretConfig.camera_groups", "CameraGroup.cameras", "CameraGroup.order",
    ];

    [Fact]
    public async Task Every_key_of_the_effective_config_is_read_by_a_service_or_marked_as_having_no_effect()
    {
        var schema = JsonNode.Parse(await ChildProcess.RunAsync(Repository.Egret, "config", "schema"))!;
        var assemblies = Directory.GetFiles(Path.GetDirectoryName(Repository.Egret)!, "*.dll")
            .Where(path => Path.GetFileName(path).StartsWith("egret", StringComparison.OrdinalIgnoreCase))
            .ToLookup(path => Path.GetFileName(path) == "Egret.Config.dll");
        var model = assemblies[true].SelectMany(path => Inspect(path, Declared)).ToHashSet();
        string AsDeclared(string key) =>
            key.Split('.') is ["MqttConfig" or "DoodsBroker", var name] && model.Contains($"BrokerConfig.{name}")
                ? $"BrokerConfig.{name}"
                : key;

        var keys = Keys(schema, schema, "EgretConfig").Select(AsDeclared).Where(model.Contains).Distinct().ToList();

        Assert.Contains("DetectConfig.fps", keys);
        Assert.Contains("BrokerConfig.password", keys);
        var read = assemblies[false].SelectMany(path => Inspect(path, Called)).Concat(ReadInsideTheLibrary);
        Assert.Equal("", string.Join(' ', keys.Except(read).Except(ReadByThePages)));
    }

    private static IEnumerable<string> Keys(JsonNode root, JsonNode? schema, string owner) => schema switch
    {
        JsonArray forms => forms.SelectMany(form => Keys(root, form, owner)),
        JsonObject when $"{schema["$ref"]}".Split('/') is [_, _, var name] => Keys(root, root["$defs"]![name], name),
        JsonObject when schema["properties"] is JsonObject properties => properties
            .Where(key => key.Value!["x-no-effect"] is null)
            .SelectMany(key => Keys(root, key.Value, owner).Prepend($"{owner}.{key.Key}")),
        JsonObject => Keys(root, schema["anyOf"] ?? schema["items"] ?? schema["additionalProperties"], owner),
        _ => [],
    };

    private static List<string> Inspect(
        string assembly, Func<MetadataReader, IEnumerable<(StringHandle Type, StringHandle Method)>> find)
    {
        using var file = new PEReader(File.OpenRead(assembly));
        var metadata = file.GetMetadataReader();
        return [.. find(metadata).Select(each => (Type: metadata.GetString(each.Type), Method: metadata.GetString(each.Method)))
            .Where(each => each.Method.StartsWith("get_", StringComparison.Ordinal))
            .Select(each => $"{each.Type}.{JsonNamingPolicy.SnakeCaseLower.ConvertName(each.Method[4..])}")];
    }

    private static IEnumerable<(StringHandle, StringHandle)> Declared(MetadataReader metadata) => metadata.MethodDefinitions
        .Select(metadata.GetMethodDefinition)
        .Select(method => (metadata.GetTypeDefinition(method.GetDeclaringType()).Name, method.Name));

    private static IEnumerable<(StringHandle, StringHandle)> Called(MetadataReader metadata) => metadata.MemberReferences
        .Select(metadata.GetMemberReference)
        .Where(member => member.Parent.Kind == HandleKind.TypeReference)
        .Select(member => (metadata.GetTypeReference((TypeReferenceHandle)member.Parent).Name, member.Name));
}
