using Egret.Config.Dialects.Watsor;
using Egret.Config.Yaml;

namespace Egret.Config.Dialects;

internal static class Dialect
{
    /// <summary>Recognises whose file it is, and rewrites it with today's native keys. References stay references.</summary>
    public static Mapping ToNative(Mapping root, Reading reading)
    {
        if (WatsorFile.Recognises(root))
            return new WatsorFile(reading).Translate(root);
        if (DoodsFile.Recognises(root))
            return DoodsFile.Translate(root, reading);
        if (ImagehubFile.Recognises(root))
            return ImagehubFile.Translate(root, reading);
        Shorthand.Expand(root);
        OldFrigateKeys.Upgrade(root, reading);
        return root;
    }
}
