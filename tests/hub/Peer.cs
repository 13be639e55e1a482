using System.Text.Json;

namespace Egret.Hub.Tests;

/// <summary>Sends with pyzmq, and so with the libzmq that real nodes use.</summary>
internal sealed class Peer : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ChildProcess process;

    private Peer(string pattern, int port, IEnumerable<object[]> messages, string? serverKey) => process = new(
        Prerequisite.PythonWith("zmq"),
        [
            Repository.PathOf("tests/hub/peer.py"), pattern, Address(port),
            folder.Write("plan.json", JsonSerializer.Serialize(messages)), .. serverKey is null ? [] : new[] { serverKey },
        ]);

    public static string Address(int port) => $"tcp://127.0.0.1:{port}";

    /// <summary>Returns the replies.</summary>
    public static async Task<string[]> RequestAsync(int port, IEnumerable<object[]> messages, string? serverKey = null)
    {
        using var peer = new Peer("req", port, messages, serverKey);
        Assert.True(await peer.process.WaitForExitAsync() == 0, peer.process.Log);
        return peer.process.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    public static Peer Publish(int port, params IEnumerable<object[]> messages) => new("pub", port, messages, null);

    public static object Text(string text) => new { text };

    public static object Fill(int count, params int[] fill) => new { fill, count };

    public static object[] Jpeg(string msg, string file, string? id = null, double? time = null) =>
        [Text(JsonSerializer.Serialize(new { msg, id, time })), new { file }];

    /// <summary>A picture of one colour, which has one channel or three.</summary>
    public static object[] Raw(string msg, int height, int width, params int[] colour)
    {
        int[] shape = colour.Length == 1 ? [height, width] : [height, width, colour.Length];
        return [Text(JsonSerializer.Serialize(new { msg, dtype = "uint8", shape })), Fill(height * width, colour)];
    }

    public static object[] Event(string msg, string? id = null, double? time = null) =>
        [Text(JsonSerializer.Serialize(new { msg, dtype = "uint8", shape = new[] { 3, 3 }, id, time })), Fill(9, 0)];

    public void Dispose()
    {
        process.Dispose();
        folder.Dispose();
    }
}
