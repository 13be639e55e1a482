using System.Collections;
using Egret.Config;
using Egret.Config.Binding;

namespace Egret.Editing.Secrets;

internal static class RunningSecrets
{
    /// <summary>Every password and key within a part of the config.</summary>
    public static IEnumerable<string> Of(object? part) => part switch
    {
        null or string => [],
        Secret secret => [secret.Reveal()],
        Source source => source.Secrets,
        IDictionary named => named.Values.Cast<object>().SelectMany(Of),
        IEnumerable list => list.Cast<object>().SelectMany(Of),
        _ when ModelKey.IsSection(part.GetType()) =>
            ModelKey.Of(part.GetType()).Values.SelectMany(key => Of(key.Property.GetValue(part))),
        _ => [],
    };
}
