using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>The keys that say where an MQTT broker is, and how to sign in. They come before a section's own.</summary>
public abstract record BrokerConfig
{
    [Description("The broker's name or address."), JsonPropertyOrder(-1)]
    public virtual string? Host { get; init; }

    [Description("The broker's port."), JsonPropertyOrder(-1)]
    [Range(1, 65535)]
    public virtual int Port { get; init; } = 1883;

    [Description("The user to sign in as."), JsonPropertyOrder(-1)]
    public Secret? User { get; init; }

    [Description("That user's password."), JsonPropertyOrder(-1)]
    public Secret? Password { get; init; }
}
