using Egret.Config;
using Egret.Config.Dialects;
using Egret.Config.Yaml;

namespace Egret.Editing;

/// <summary>A file's values as the forms show them.</summary>
public static class NativeValues
{
    /// <summary>A copy with today's keys in place of shorthand and of older ones. Null for a file of Watsor or DOODS2.</summary>
    public static Mapping? Of(Mapping written, ConfigEnvironment environment, string file = "") =>
        environment.DialectOf(written) is { Syntax: not ConfigSyntax.Native }
        ? null
        : NativeKeys.Rewrite((Mapping)written.Copy(), new(file, environment, new()));
}
