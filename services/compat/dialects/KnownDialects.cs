using Egret.Config;
using Egret.Dialects.Watsor;

namespace Egret.Dialects;

/// <summary>The products whose config files Egret reads. The host hands these to whatever reads a config.</summary>
public static class KnownDialects
{
    public static IReadOnlyList<Dialect> All { get; } =
    [
        new("Watsor", ConfigSyntax.Watsor, WatsorFile.Recognises, (root, context) => new WatsorFile(context).Translate(root)),
        new("DOODS2", ConfigSyntax.Doods, DoodsFile.Recognises, DoodsFile.Translate),
        new("imagehub", ConfigSyntax.Native, ImagehubFile.Recognises, ImagehubFile.Translate),
    ];

    /// <summary>This process's environment, with all of them.</summary>
    public static ConfigEnvironment Environment { get; } = new() { Dialects = All };
}
