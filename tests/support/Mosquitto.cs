using System.Globalization;
using System.Text;

namespace Egret.Testing;

/// <summary>A Mosquitto broker on loopback, with Mosquitto's own clients. It keeps nothing over a restart.</summary>
public sealed class Mosquitto : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<MqttListener> listeners = [];
    private readonly List<string> clientArguments;
    private ChildProcess? process;

    private Mosquitto() => clientArguments = ["-h", "127.0.0.1", "-p", $"{Port}"];

    public int Port { get; } = Loopback.FreePort();

    public string Log => process?.Log ?? "";

    /// <param name="login">The one user that it lets in; null lets anyone in.</param>
    /// <param name="settings">More lines of its config, such as a second listener.</param>
    public static async Task<Mosquitto> StartAsync((string User, string Password)? login = null, string settings = "")
    {
        var broker = new Mosquitto();
        try
        {
            var access = "allow_anonymous true";
            if (login is var (user, password))
            {
                var file = broker.folder.PathOf("passwords");
                await ChildProcess.RunAsync(Prerequisite.Program("mosquitto_passwd"), "-c", "-b", file, user, password);
                broker.clientArguments.AddRange(["-u", user, "-P", password]);
                access = $"password_file {file}";
            }

            broker.folder.Write(
                "mosquitto.conf", $"user {Environment.UserName}\n{access}\nlistener {broker.Port} 127.0.0.1\n{settings}\n");
            await broker.RestartAsync();
            return broker;
        }
        catch
        {
            broker.Dispose();
            throw;
        }
    }

    public void Kill() => process?.Dispose();

    /// <summary>Starts it again on the same port, killing it first if it still runs.</summary>
    public Task RestartAsync()
    {
        Kill();
        var started = process = new(Prerequisite.Program("mosquitto"), ["-c", folder.PathOf("mosquitto.conf")]);
        return Eventually.TrueAsync(
            () => started.HasExited ? throw new InvalidOperationException(started.Log) : Loopback.IsListeningAsync(Port));
    }

    public Task PublishAsync(string topic, string text, bool retain = false) => ChildProcess.RunAsync(
        Prerequisite.Program("mosquitto_pub"),
        [.. clientArguments, "-q", "1", "-t", topic, "-m", text, .. retain ? (string[])["-r"] : []]);

    /// <summary>Returns once the subscription stands, and the retained messages have come.</summary>
    public async Task<MqttListener> ListenAsync(string filter = "#")
    {
        var probe = $"probe/{Guid.NewGuid():N}";
        var listener = new MqttListener(new(
            Prerequisite.Program("mosquitto_sub"),
            [.. clientArguments, "-q", "1", "-t", filter, "-t", probe, "-F", "%U %r %q %x %t"]));
        listeners.Add(listener);
        await Eventually.TrueAsync(async () =>
        {
            await PublishAsync(probe, "?");
            return listener.On(probe).Count > 0;
        });
        return listener;
    }

    public void Dispose()
    {
        listeners.ForEach(listener => listener.Dispose());
        Kill();
        folder.Dispose();
    }
}

/// <param name="Time">When it came, in seconds since 1970.</param>
/// <param name="Retained">Whether it came from the broker's store, having been sent before the subscription.</param>
public sealed record ReceivedMqttMessage(string Topic, byte[] Payload, double Time, bool Retained, int Qos)
{
    public string Text => Encoding.UTF8.GetString(Payload);
}

/// <summary>What one <c>mosquitto_sub</c> has heard.</summary>
public sealed class MqttListener(ChildProcess process) : IDisposable
{
    public IReadOnlyList<ReceivedMqttMessage> All =>
    [
        .. process.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ', 5)).Select(
            fields => new ReceivedMqttMessage(
                fields[4],
                Convert.FromHexString(fields[3]),
                double.Parse(fields[0], CultureInfo.InvariantCulture),
                fields[1] == "1",
                fields[2][0] - '0')),
    ];

    public IReadOnlyList<ReceivedMqttMessage> On(string topic) => [.. All.Where(heard => heard.Topic == topic)];

    /// <summary>The first message on a topic that passes a test, be it past or to come.</summary>
    public Task<ReceivedMqttMessage> FirstAsync(string topic, Func<ReceivedMqttMessage, bool>? test = null) =>
        Eventually.FindAsync(() => Task.FromResult(On(topic).FirstOrDefault(test ?? (_ => true))), $"a message on {topic}");

    /// <summary>Waits until the newest message on a topic has this text.</summary>
    public Task IsAsync(string topic, string text) =>
        Eventually.TrueAsync(() => On(topic) is [.., var last] && last.Text == text, $"{topic} is '{text}'");

    public void Dispose() => process.Dispose();
}
