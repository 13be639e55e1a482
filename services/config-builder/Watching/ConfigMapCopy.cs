using System.Text.Json;
using Egret.Config.Yaml;
using Egret.Os;
using Egret.Platform;
using k8s.Models;

namespace Egret.ConfigBuilder.Watching;

/// <summary>
/// A ConfigMap's keys as files under the data folder, where the config is read and watched like any other, with the masks
/// and label files beside it. The last set of them that was good is kept too, to start from.
/// </summary>
internal sealed class ConfigMapCopy(ConfigMapAddress address, DataFolder data)
{
    private readonly string folder = data.PathOf("configmaps", address.Namespace, address.Name);
    private readonly Lock gate = new();
    private Dictionary<string, byte[]> files = [];

    public string ConfigPath => Path.Combine(folder, address.Key);

    public bool HasLastGood => File.Exists(LastGoodPath);

    // No ConfigMap's name has an underscore.
    private string LastGoodPath => $"{folder}_last_good.json";

    public static Dictionary<string, byte[]> FilesOf(V1ConfigMap map) =>
        (map.Data?.Select(entry => KeyValuePair.Create(entry.Key, System.Text.Encoding.UTF8.GetBytes(entry.Value))) ?? [])
            .Concat(map.BinaryData?.AsEnumerable() ?? [])
            .ToDictionary();

    public void Write(Dictionary<string, byte[]> wanted)
    {
        lock (gate)
        {
            Directory.CreateDirectory(folder);
            // The config goes last, so that it never names a file that is not there yet.
            foreach (var (name, bytes) in wanted.OrderBy(file => file.Key == address.Key))
                Replace(Path.Combine(folder, Path.GetFileName(name)), bytes);
            foreach (var left in Directory.GetFiles(folder).Where(path => !wanted.ContainsKey(Path.GetFileName(path))))
                File.Delete(left);
            files = wanted;
        }
    }

    /// <summary>Keeps the files as the last good ones, unless they have changed since this text was read from them.</summary>
    public void KeepAsGood(string text)
    {
        lock (gate)
        {
            if (files.TryGetValue(address.Key, out var bytes) && TextFile.Decode(bytes, new(ConfigPath), new()) == text)
                Replace(LastGoodPath, JsonSerializer.SerializeToUtf8Bytes(files));
        }
    }

    /// <returns>Whether there was a whole copy to go back to.</returns>
    public bool RestoreLastGood()
    {
        try
        {
            if (JsonSerializer.Deserialize<Dictionary<string, byte[]>>(File.ReadAllBytes(LastGoodPath)) is not { } good)
                return false;
            Write(good);
            return true;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or JsonException)
        {
            return false;
        }
    }

    /// <summary>Writes nothing if the file is as it should be, so that a full disk does not keep Egret from starting.</summary>
    private void Replace(string path, byte[] bytes)
    {
        if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
            AtomicFile.Write(path, bytes, draft: $"{folder}_partial");
    }
}
