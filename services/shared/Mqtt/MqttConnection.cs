using System.Buffers;
using System.Security.Cryptography.X509Certificates;
using Egret.Platform;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace Egret.Mqtt;

/// <summary>
/// A connection to a broker that is made again whenever it breaks. Publishing never waits: messages queue, within limits,
/// and states are sent afresh on each connection, since the broker may have lost them. Each cause of failure is logged once.
/// </summary>
public sealed partial class MqttConnection(MqttBroker broker, TimeProvider clock, ILogger logger)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(2);

    // A connection that breaks sooner does not end an outage: two clients with one id throw each other out by turns.
    private static readonly TimeSpan Steady = TimeSpan.FromSeconds(30);

    private readonly Backlog backlog = new(clock);
    private readonly HashSet<string> reported = [];

    /// <summary>The broker sends it if the connection breaks. It is also sent before a clean stop.</summary>
    public MqttMessage? Will { get; init; }

    /// <summary>Topic filters, subscribed to with QoS 1.</summary>
    public IReadOnlyList<string> Subscriptions { get; init; } = [];

    /// <summary>Is given one message at a time, in order. A failure is logged, and harms nothing else.</summary>
    public Func<MqttMessage, CancellationToken, Task>? Receive { get; init; }

    /// <summary>Why there is no connection; null while there is one.</summary>
    public string? Error { get; private set; } = "It has not answered yet.";

    /// <summary>A retained message is a state, and an empty one ends it.</summary>
    public void Publish(MqttMessage message) => backlog.Add(message, isState: message.Retain);

    /// <summary>Publishes a message that is repeated on each connection, though the broker may not retain it.</summary>
    public void PublishState(MqttMessage message) => backlog.Add(message, isState: true);

    /// <summary>Sends again the states that the broker does not retain, for a subscriber that has just come.</summary>
    public void RepeatStates() => backlog.RepeatStates(retainedToo: false);

    /// <summary>Runs until cancelled, and then returns without an exception.</summary>
    public async Task RunAsync(CancellationToken ct)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(10));
        while (!ct.IsCancellationRequested)
        {
            var started = clock.GetTimestamp();
            try
            {
                await RunOnceAsync(ct);
            }
            catch (Exception error)
            {
                if (Error is null && clock.GetElapsedTime(started) > Steady)
                {
                    backoff.Reset();
                    reported.Clear();
                }

                Error = error is UserErrorException ? error.Message : $"{error.GetBaseException().Message.TrimEnd('.')}.";
                if (!ct.IsCancellationRequested && reported.Add(Error))
                    LogFailed(logger, broker, Error);
            }

            await Task.Delay(backoff.Next(), clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static MqttApplicationMessage ToPacket(MqttMessage message) => new()
    {
        Topic = message.Topic,
        Payload = new(message.Payload),
        QualityOfServiceLevel = (MqttQualityOfServiceLevel)message.Qos,
        Retain = message.Retain,
    };

    private static async Task WithinAsync(TimeSpan limit, Func<CancellationToken, Task> step, CancellationToken ct)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(ct);
        patience.CancelAfter(limit);
        try
        {
            await step(patience.Token);
        }
        catch (Exception) when (patience.IsCancellationRequested && !ct.IsCancellationRequested)
        {
            throw new UserErrorException("It does not answer.");
        }
    }

    private async Task RunOnceAsync(CancellationToken ct)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        using var certificate = broker.Tls is { ClientCert: { } path } tls ? CertificateTrust.LoadOwn(path, tls.ClientKey) : null;
        var broken = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.DisconnectedAsync += _ => Task.FromResult(broken.TrySetResult());
        client.ApplicationMessageReceivedAsync += received => HandAsync(received.ApplicationMessage, ct);
        await WithinAsync(Patience, limit => ConnectAsync(client, certificate, limit), ct);
        Error = null;
        if (reported.Add("connected"))
            LogConnected(logger, broker);
        backlog.RepeatStates(retainedToo: true);

        // A message that is cut off halfway would break the connection before the goodbye.
        using var closing = new CancellationTokenSource();
        using var onStop = ct.Register(() => closing.CancelAfter(ClosingTime));
        using var connected = CancellationTokenSource.CreateLinkedTokenSource(ct);
        Task SendAsync(MqttMessage message) =>
            WithinAsync(Patience, limit => client.PublishAsync(ToPacket(message), limit), closing.Token);
        try
        {
            while (!ct.IsCancellationRequested)
            {
                await backlog.SendAllAsync(SendAsync);
                if (await Task.WhenAny(backlog.WaitAsync(connected.Token), broken.Task) == broken.Task)
                {
                    throw new UserErrorException(
                        $"It closed the connection: it has stopped, or another client has the id '{broker.ClientId}'.");
                }
            }
        }
        finally
        {
            await connected.CancelAsync();
        }

        await backlog.SendAllAsync(SendAsync);
        if (Will is not null)
            await SendAsync(Will);
        await client.DisconnectAsync(new MqttClientDisconnectOptions(), closing.Token);
    }

    private async Task ConnectAsync(IMqttClient client, X509Certificate2? certificate, CancellationToken ct)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId(broker.ClientId)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(30));
        if (broker.User is not null)
            options.WithCredentials(broker.User.Reveal(), broker.Password?.Reveal());
        if (Will is not null)
        {
            options.WithWillTopic(Will.Topic).WithWillPayload(Will.Payload.ToArray()).WithWillRetain(Will.Retain)
                .WithWillQualityOfServiceLevel((MqttQualityOfServiceLevel)Will.Qos);
        }

        var trust = new CertificateTrust(broker.Tls?.CaCerts, broker.Tls?.AnyName ?? false);
        if (broker.Tls is not null)
        {
            options.WithTlsOptions(tls => tls
                .WithRevocationMode(X509RevocationMode.NoCheck)
                .WithClientCertificates(certificate is null ? new X509Certificate2Collection() : new(certificate))
                .WithCertificateValidationHandler(peer => trust.Accepts(peer.Certificate, peer.Chain, peer.SslPolicyErrors)));
        }

        try
        {
            var code = (await client.ConnectAsync(options.Build(), ct)).ResultCode;
            if (code is MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized)
                throw new UserErrorException($"It refused the login ({code}). Check the user and the password.");
            if (code != MqttClientConnectResultCode.Success)
                throw new UserErrorException($"It refused the connection ({code}).");
        }
        catch (Exception) when (trust.Refusal is { } refusal)
        {
            throw new UserErrorException(refusal);
        }

        foreach (var filter in Subscriptions)
        {
            var granted = await client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce, ct);
            if (granted.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) && reported.Add(filter))
                LogNotSubscribed(logger, broker, filter);
        }
    }

    private async Task HandAsync(MqttApplicationMessage packet, CancellationToken ct)
    {
        try
        {
            var message = new MqttMessage(
                packet.Topic, packet.Payload.ToArray(), (int)packet.QualityOfServiceLevel, packet.Retain);
            await (Receive?.Invoke(message, ct) ?? Task.CompletedTask);
        }
        catch (Exception error)
        {
            if (!ct.IsCancellationRequested)
                LogNotHandled(logger, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Information, "Connected to the MQTT broker at {Broker}.")]
    private static partial void LogConnected(ILogger logger, MqttBroker broker);

    [LoggerMessage(LogLevel.Warning, "The MQTT broker at {Broker} cannot be used: {Cause} Egret keeps trying.")]
    private static partial void LogFailed(ILogger logger, MqttBroker broker, string cause);

    [LoggerMessage(LogLevel.Warning, "The MQTT broker at {Broker} does not let this user subscribe to {Filter}.")]
    private static partial void LogNotSubscribed(ILogger logger, MqttBroker broker, string filter);

    [LoggerMessage(LogLevel.Warning, "An MQTT message could not be acted on: {Cause}")]
    private static partial void LogNotHandled(ILogger logger, string cause);
}
