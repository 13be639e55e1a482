using Egret.Config;

namespace Egret.Mqtt;

/// <summary>Where a broker is, and how to sign in to it.</summary>
public sealed record MqttBroker(string Host, int Port, string ClientId)
{
    public Secret? User { get; init; }

    public Secret? Password { get; init; }

    /// <summary>Null for plain TCP.</summary>
    public MqttTls? Tls { get; init; }

    public static MqttBroker For(BrokerConfig config, string clientId) =>
        new(config.Host!, config.Port, clientId) { User = config.User, Password = config.Password };

    public override string ToString() => $"{Host}:{Port}";
}

/// <summary>Paths of PEM files, which are read at each connection, so that a renewed certificate is picked up.</summary>
/// <param name="CaCerts">Null to trust what the system trusts.</param>
/// <param name="AnyName">Whether the name in the broker's certificate goes unchecked.</param>
public sealed record MqttTls(string? CaCerts = null, string? ClientCert = null, string? ClientKey = null, bool AnyName = false);
