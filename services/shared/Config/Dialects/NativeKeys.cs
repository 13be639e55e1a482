using Egret.Config.Yaml;

namespace Egret.Config.Dialects;

internal static class NativeKeys
{
    /// <summary>Recognises whose file it is, and rewrites it with today's native keys. References stay references.</summary>
    public static Mapping Rewrite(Mapping root, ConfigReadContext context)
    {
        if (context.Environment.DialectOf(root) is { } dialect)
            return dialect.Translate(root, context);
        Shorthand.Expand(root);
        OldFrigateKeys.Upgrade(root, context);
        return root;
    }
}
