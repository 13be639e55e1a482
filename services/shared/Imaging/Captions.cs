using System.Globalization;

namespace Egret.Imaging;

public static class Captions
{
    /// <summary>What is written on an object's box. Something that could not be named has no score.</summary>
    public static string Of(string label, float score) =>
        score > 0 ? string.Create(CultureInfo.InvariantCulture, $"{label} {score:0%}") : label;
}
