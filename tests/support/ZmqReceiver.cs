using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Egret.Testing;

public sealed record ZmqMessage(byte[][] Frames)
{
    public JsonNode Header => JsonNode.Parse(Frames[0])!;

    /// <summary>The text in an imageZMQ header.</summary>
    public string Text => (string)Header["msg"]!;

    public string TextOf(int frame) => Encoding.UTF8.GetString(Frames[frame]);
}

/// <summary>A hub or a subscriber in pyzmq, and what it has received.</summary>
public sealed class ZmqReceiver : IDisposable
{
    private readonly ChildProcess python;

    private ZmqReceiver(string pattern, int port, string? key, string[] replies) => python = new(
        Prerequisite.PythonWith("zmq"),
        [
            Repository.PathOf("tests/support/zmq_receiver.py"), pattern, $"tcp://127.0.0.1:{port}",
            $"--key={Convert.ToHexString(Encoding.ASCII.GetBytes(key ?? ""))}", "--replies", .. replies,
        ]);

    public IReadOnlyList<ZmqMessage> Messages => python.HasExited
        ? throw new InvalidOperationException(python.Errors)
        : [.. python.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => new ZmqMessage(JsonSerializer.Deserialize<byte[][]>(line)!))];

    /// <param name="replies">The first replies. The rest are OK.</param>
    public static ZmqReceiver Hub(int port, string? secretKey = null, params string[] replies) =>
        new("rep", port, secretKey, replies);

    public static ZmqReceiver Subscriber(int port, string? publicKey = null) => new("sub", port, publicKey, []);

    public Task<ZmqMessage> FirstAsync(Func<ZmqMessage, bool> match) =>
        Eventually.FindAsync(() => Task.FromResult(Messages.FirstOrDefault(match)));

    public void Dispose() => python.Dispose();
}
