using System.Text.RegularExpressions;
using Egret.ConfigBuilder.Output;
using Egret.Platform;

namespace Egret.ConfigBuilder.Watching;

/// <summary><c>configmap://NAMESPACE/NAME[/KEY]</c></summary>
public sealed partial record ConfigMapAddress(string Namespace, string Name, string Key)
{
    private const string Scheme = "configmap:";

    /// <returns>Null for the path of a file.</returns>
    public static ConfigMapAddress? Parse(string text)
    {
        if (!text.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return null;
        return Parts().Match(text[Scheme.Length..]) is { Success: true, Groups: [_, var space, var name, var key] }
            ? new(space.Value, name.Value, key.Success ? key.Value : Manifests.Key)
            : throw new UserErrorException(
                $"--config: '{text}' is not configmap://NAMESPACE/NAME or configmap://NAMESPACE/NAME/KEY.");
    }

    public override string ToString() => $"ConfigMap {Namespace}/{Name}";

    [GeneratedRegex(@"^//([a-z0-9-]{1,63})/([a-z0-9][a-z0-9.-]{0,252})(?:/(\w[\w.-]{0,252}))?/?$")]
    private static partial Regex Parts();
}
