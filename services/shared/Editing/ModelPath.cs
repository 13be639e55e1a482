using Egret.Config;
using Egret.Config.Binding;

namespace Egret.Editing;

/// <summary>Follows the keys of a file through the model's types.</summary>
internal static class ModelPath
{
    /// <summary>The type of what stands under a key, or of a list's items; null where the model has no such key.</summary>
    public static Type? Under(Type? type, string key) => type is null ? null
        : ModelKey.ItemOf(type) ?? ModelKey.EntryOf(type)?[1] ?? KeyOf(type, key)?.Type;

    /// <summary>Whether an empty section at this path means the same as none.</summary>
    public static bool IsIdleWhenEmpty(IReadOnlyList<string> path)
    {
        var owner = path.SkipLast(1).Aggregate((Type?)typeof(EgretConfig), Under);
        return path is not ([] or ["cameras"]) && owner is not null && KeyOf(owner, path[^1]) is { } key
            && key.Property.GetValue(Activator.CreateInstance(key.Property.ReflectedType!)) is not null;
    }

    private static ModelKey? KeyOf(Type section, string name) => !ModelKey.IsSection(section) ? null
        : ModelKey.Of(section).GetValueOrDefault(name)
            ?? (section == typeof(EgretConfig) ? ModelKey.Of(typeof(CameraConfig)).GetValueOrDefault(name) : null);
}
