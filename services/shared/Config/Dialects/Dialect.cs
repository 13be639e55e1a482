using Egret.Config.Yaml;

namespace Egret.Config;

public enum ConfigSyntax
{
    /// <summary>Egret's own, which is Frigate's.</summary>
    Native,
    Watsor,
    Doods,

    /// <summary>Not YAML, as it stands.</summary>
    Broken,
}

/// <summary>Another product's config file, and how it is rewritten with native keys.</summary>
/// <param name="Syntax">Native if its keys are Egret's already, so that the forms can edit it.</param>
public sealed record Dialect(
    string Product, ConfigSyntax Syntax, Func<Mapping, bool> Recognises, Func<Mapping, ConfigReadContext, Mapping> Translate);
