using System.Text.Json;

namespace Egret.ImageZmq;

/// <summary>The one frame by which an outpost tells a watcher where it publishes. Addresses are <c>tcp://host:port</c>.</summary>
public sealed record Greeting(string Node, string View, string Log, string? Images)
{
    private const int MaxAddressLength = 300;

    /// <summary>Reads <c>{"cmd":"CamUp",…}</c> and the older <c>CameraUp|{…}</c>.</summary>
    /// <exception cref="WireException" />
    public static Greeting Parse(ReadOnlyMemory<byte> frame)
    {
        var older = "CameraUp|"u8;
        var greeting = frame.Span.StartsWith(older)
            ? Json.Read(frame[older.Length..], "the greeting", ReadOlder)
            : Json.Read(frame, "the greeting", Read);
        return IsAddress(greeting.Log) && (greeting.Images is null || IsAddress(greeting.Images))
            ? greeting
            : throw new WireException("an address in the greeting is not tcp://host:port");
    }

    public static bool IsAddress(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "tcp", Port: > 0, Host.Length: > 0, UserInfo: "", PathAndQuery: "/", Fragment: "" };

    public byte[] ToBytes() => Json.Write(json =>
    {
        json.WriteString("cmd", "CamUp");
        json.WriteString("node", Node);
        json.WriteString("view", View);
        json.WriteString("logger", Log);
        json.WriteString("images", Images);
    });

    private static Greeting Read(JsonElement json) => json.Text("cmd", ImageZmqProtocol.MaxNameLength) is "CamUp" or "CameraUp"
        ? new(NodeOf(json), ViewOf(json), json.Text("logger", MaxAddressLength) ?? "", json.Text("images", MaxAddressLength))
        : throw new WireException("\"cmd\" is not CamUp");

    private static Greeting ReadOlder(JsonElement json)
    {
        string? Address(string key) =>
            json.Text(key, ImageZmqProtocol.MaxNameLength) is { } port
                ? $"tcp://{json.Text("host", MaxAddressLength)}:{port}"
                : null;

        return new(NodeOf(json), ViewOf(json), Address("log") ?? "", Address("video"));
    }

    private static string NodeOf(JsonElement json) =>
        json.Text("node", ImageZmqProtocol.MaxNameLength)?.Trim() is { Length: > 0 } node
            ? node
            : throw new WireException("the greeting has no \"node\"");

    private static string ViewOf(JsonElement json) => json.Text("view", ImageZmqProtocol.MaxNameLength) ?? "";
}
