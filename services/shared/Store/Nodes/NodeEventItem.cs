using Egret.Contracts;
using Egret.Platform.Bus;

namespace Egret.Store.Nodes;

/// <summary>A node's event as the API and MQTT give it.</summary>
/// <param name="Value">Null unless it is a sensor's reading.</param>
public sealed record NodeEventItem(
    string Node, double Time, string? View, string Type, string Text, string? Series, double? Value, string? Unit)
{
    public static NodeEventItem Of(NodeEvent told) => new(
        told.Node,
        Microseconds.ToSeconds(told.TimeUs),
        OrNull(told.View),
        told.Type,
        told.Text,
        OrNull(told.Series),
        told.HasValue ? told.Value : null,
        OrNull(told.Unit));

    private static string? OrNull(string text) => text is "" ? null : text;
}

/// <summary>The nodes' events, each once it is stored.</summary>
public static class NodeStream
{
    /// <summary>One stream serves all nodes.</summary>
    public const string Camera = "all";

    public static Topic<NodeEvent> Topic { get; } = new("node-events", NodeEvent.Parser);
}
