using Egret.ConfigBuilder.Watching;
using Egret.Dialects;
using Egret.Host.Serving;
using Egret.Platform;

namespace Egret.Host.Verbs;

/// <summary>What <c>serve --config</c> names, brought to where it can be read as a file.</summary>
/// <param name="ConfigMap">Keeps that file up to date, if it is the copy of one.</param>
internal sealed record ServedConfig(string Path, ConfigMapSource? ConfigMap) : IDisposable
{
    public static async Task<ServedConfig> OpenAsync(string name, bool create, DataFolder data, CancellationToken ct)
    {
        if (ConfigMapAddress.Parse(name) is not { } address)
        {
            if (create)
                StarterConfig.Ensure(name);
            return new(name, null);
        }

        var source = new ConfigMapSource(address, data, KnownDialects.Environment);
        await source.PrepareAsync(Console.Error.WriteLine, ct);
        return new(source.ConfigPath, source);
    }

    public void Dispose() => ConfigMap?.Dispose();
}
