using System.ComponentModel;

namespace Egret.Config;

public sealed record TranscodeProxyConfig
{
    [Description("Whether recordings are offered converted.")]
    public bool Enabled { get; init; } = true;

    [Description("The address at which browsers reach a proxy that runs elsewhere. Absent: the built-in one.")]
    public string? VodProxyUrl { get; init; }
}
