using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>A password or key. It prints, and is serialised, as a star.</summary>
[JsonConverter(typeof(TextConverter<Secret>))]
public sealed class Secret(string text) : IText<Secret>
{
    public static Secret FromText(string text) => new(text);

    public string Reveal() => text;

    public override string ToString() => "*";
}
