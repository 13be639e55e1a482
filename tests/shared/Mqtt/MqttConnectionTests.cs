using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Mqtt.Tests;

[Slow]
public sealed class MqttConnectionTests : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly LogLines log = new();
    private readonly ConcurrentQueue<string> received = new();
    private readonly List<Task> running = [];

    [Fact]
    public async Task States_and_subscriptions_return_after_the_broker_restarts()
    {
        using var broker = await Mosquitto.StartAsync();
        var connection = Start(new("127.0.0.1", broker.Port, "test"));
        connection.Publish(new("light", "old", retain: true));
        await (await broker.ListenAsync()).IsAsync("light", "old");

        broker.Kill();
        connection.Publish(new("light", "new", retain: true));
        connection.Publish(new("door", "open", retain: true));
        await broker.RestartAsync();
        await (await broker.ListenAsync()).IsAsync("door", "open");
        await broker.PublishAsync("command/go", "now");

        Assert.Equal("new", Assert.Single((await broker.ListenAsync()).On("light")).Text);
        await Eventually.TrueAsync(() => received.Contains("command/go now"));
    }

    [Fact]
    public async Task A_clean_stop_sends_what_waits_and_then_the_will()
    {
        using var broker = await Mosquitto.StartAsync();
        var heard = await broker.ListenAsync();
        var connection = Start(new("127.0.0.1", broker.Port, "test"));
        await Eventually.TrueAsync(() => connection.Error is null);

        connection.Publish(new("news", "last"));
        await stop.CancelAsync();

        await heard.IsAsync("available", "offline");
        Assert.Equal(["last", "offline"], heard.All.TakeLast(2).Select(message => message.Text));
    }

    [Fact]
    public async Task A_refused_login_is_reported_once_with_its_cause()
    {
        using var broker = await Mosquitto.StartAsync(("me", "right"));
        Start(new("127.0.0.1", broker.Port, "test") { User = new("me"), Password = new("hunter2") });

        await Eventually.TrueAsync(() => broker.Log.Split("not authorised").Length > 3);

        Assert.Contains("refused the login", Assert.Single(log.All));
        Assert.Empty(log.With("hunter2"));
    }

    [Fact]
    public async Task Tls_checks_the_authority_and_the_name_and_shows_the_clients_certificate()
    {
        using TestAuthority ours = new(), other = new();
        var (server, client, port) = (ours.Issue("localhost"), ours.Issue("egret"), Loopback.FreePort());
        using var broker = await Mosquitto.StartAsync(("me", "right"), $"""
            listener {port} 127.0.0.1
            cafile {ours.CaFile}
            certfile {server.CertificateFile}
            keyfile {server.KeyFile}
            require_certificate true
            """);
        (string Host, MqttTls Tls, string? Error)[] cases =
        [
            ("localhost", new(ours.CaFile), null),
            ("127.0.0.1", new(ours.CaFile, AnyName: true), null),
            ("127.0.0.1", new(ours.CaFile), "is for another name"),
            ("localhost", new(other.CaFile, AnyName: true), "is not vouched for"),
            ("localhost", new(), "is not vouched for"),
            ("localhost", new(client.KeyFile), "holds no PEM certificate"),
        ];

        foreach (var (index, (host, tls, error)) in cases.Index())
        {
            var connection = Start(new(host, port, $"test{index}")
            {
                User = new("me"),
                Password = new("right"),
                Tls = tls with { ClientCert = client.CertificateFile, ClientKey = client.KeyFile },
            });
            await Eventually.TrueAsync(() => connection.Error?.Contains("yet") != true);
            Assert.True(error is null ? connection.Error is null : connection.Error?.Contains(error), connection.Error);
        }
    }

    [Fact]
    public async Task What_waits_is_bounded_in_number_and_in_age_but_states_are_kept()
    {
        var clock = new FakeTimeProvider();
        var backlog = new Backlog(clock);
        List<string> sent = [];
        Task Send(MqttMessage message) => Task.Run(() => sent.Add(message.Text));

        backlog.Add(new("news", "stale"), isState: false);
        clock.Advance(Backlog.LongestWait);
        await backlog.SendAllAsync(Send);
        backlog.Add(new("count", "state"), isState: true);
        for (var number = 0; number < Backlog.MostMessages * 2; number++)
            backlog.Add(new("news", $"{number}"), isState: false);
        backlog.RepeatStates(retainedToo: true);
        await backlog.SendAllAsync(Send);

        Assert.Equal([.. Enumerable.Range(9999, 10_001).Select(number => $"{number}"), "state"], sent);
    }

    [Theory]
    [InlineData("teddy bear", "teddy bear")]
    [InlineData("a/+#%\n\uFFFF", "a%2F%2B%23%25%0A%EF%BF%BF")]
    [InlineData("Tür", "Tür")]
    public void A_name_stays_one_level(string name, string level) => Assert.Equal(level, MqttTopic.Level(name));

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await Task.WhenAll(running);
        stop.Dispose();
        log.Dispose();
    }

    private MqttConnection Start(MqttBroker broker)
    {
        var connection = new MqttConnection(broker, TimeProvider.System, log)
        {
            Will = new("available", "offline", 1, retain: true),
            Subscriptions = ["command/+"],
            Receive = (message, ct) => Task.Run(() => received.Enqueue($"{message.Topic} {message.Text}"), ct),
        };
        running.Add(connection.RunAsync(stop.Token));
        return connection;
    }
}
