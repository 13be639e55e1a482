using Egret.Config.Yaml;

namespace Egret.Config.Dialects;

internal static class NativeKeys
{
    /// <summary>Recognises whose file it is, and rewrites it with today's native keys. References stay references.</summary>
    public static Mapping Rewrite(Mapping root, Reading reading)
    {
        if (reading.Surroundings.DialectOf(root) is { } dialect)
            return dialect.Translate(root, reading);
        Shorthand.Expand(root);
        OldFrigateKeys.Upgrade(root, reading);
        return root;
    }
}
