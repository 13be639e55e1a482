using System.IO.Compression;
using System.Text;
using Egret.Config;
using Egret.Config.Yaml;
using Egret.Platform;
using k8s.Models;

namespace Egret.ConfigBuilder.Output;

/// <summary>The config as Kubernetes objects.</summary>
internal static class Manifests
{
    public const string Key = "config.yaml";
    public const string CommitAnnotation = "egret/commit";

    private const int MostBytes = 1 << 20;

    private static readonly Place Nowhere = new("");

    /// <summary>Puts the config under its key, gzipped if need be, and leaves the object's other keys alone.</summary>
    public static V1ConfigMap Store(V1ConfigMap map, string yaml, string? commit)
    {
        map.Data?.Remove(Key);
        map.BinaryData?.Remove(Key);
        var taken = (map.Data?.Values.Sum(Encoding.UTF8.GetByteCount) ?? 0) + (map.BinaryData?.Values.Sum(b => b.Length) ?? 0);
        var room = MostBytes - taken;
        var plain = Encoding.UTF8.GetBytes(yaml);
        if (plain.Length <= room)
        {
            (map.Data ??= new Dictionary<string, string>())[Key] = yaml;
        }
        else
        {
            var packed = Gzip(plain);
            if (packed.Length > room)
            {
                throw new UserErrorException(
                    $"The config is {packed.Length:N0} bytes even when compressed, and the ConfigMap has room for {room:N0} " +
                    "of its 1 MiB. Share the cameras among several builds, or write a plain file with --out.");
            }

            (map.BinaryData ??= new Dictionary<string, byte[]>())[Key] = packed;
        }

        map.Metadata.Annotations?.Remove(CommitAnnotation);
        if (commit is not null)
            map.Metadata.EnsureAnnotations()[CommitAnnotation] = commit;
        return map;
    }

    public static string? ConfigIn(V1ConfigMap map, Place blame, ProblemList problems) =>
        map.Data?.TryGetValue(Key, out var text) == true ? text
        : map.BinaryData?.TryGetValue(Key, out var bytes) == true ? TextFile.Decode(bytes, blame, problems)
        : null;

    public static string WriteConfigMap(string yaml, BuildOptions options)
    {
        var map = Store(new() { Metadata = Metadata(options) }, yaml, options.Commit);
        var manifest = Head("ConfigMap", map.Metadata);
        if (map.BinaryData is { } binary)
            manifest["binaryData"] = Texts([KeyValuePair.Create(Key, Convert.ToBase64String(binary[Key]))]);
        else
            manifest["data"] = Texts(map.Data);
        return YamlWriter.Write(manifest);
    }

    public static string WriteSecret(IReadOnlyDictionary<string, string> secrets, BuildOptions options)
    {
        var manifest = Head("Secret", Metadata(options));
        manifest["data"] = Texts(
            secrets.Select(each => KeyValuePair.Create(each.Key, Convert.ToBase64String(Encoding.UTF8.GetBytes(each.Value)))));
        return YamlWriter.Write(manifest);
    }

    private static V1ObjectMeta Metadata(BuildOptions options) =>
        new() { Name = options.ConfigMap, NamespaceProperty = options.Namespace };

    private static Mapping Head(string kind, V1ObjectMeta metadata) => new(Nowhere)
    {
        ["apiVersion"] = new Scalar(Nowhere, "v1"),
        ["kind"] = new Scalar(Nowhere, kind),
        ["metadata"] = new Mapping(Nowhere)
        {
            ["name"] = Text(metadata.Name),
            ["namespace"] = metadata.NamespaceProperty is { } space ? Text(space) : null,
            ["annotations"] = metadata.Annotations is { } notes ? Texts(notes) : null,
        },
    };

    private static Scalar Text(string text) => new(Nowhere, text, Quoted: true);

    private static Mapping Texts(IEnumerable<KeyValuePair<string, string>> entries) =>
        new(Nowhere, entries.Select(entry => (entry.Key, (Node)Text(entry.Value))));

    private static byte[] Gzip(byte[] plain)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.SmallestSize))
            gzip.Write(plain);
        return packed.ToArray();
    }
}
