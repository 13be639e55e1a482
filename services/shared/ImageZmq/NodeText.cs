namespace Egret.ImageZmq;

public enum MessageKind
{
    /// <summary>A picture under a bare name: imagenode's test images, and all that a plain imageZMQ sender sends.</summary>
    Unlabelled,
    Picture,
    Heartbeat,
    Event,
}

/// <summary>The text of a message, in imagenode's form: <c>node[ view]|type|value|…</c>.</summary>
public sealed record NodeText(string Node, string View, string Type, params IReadOnlyList<string> Values)
{
    /// <summary>imagehub looks at the type's first letter only, and so loses an event called "Humidity".</summary>
    public MessageKind Kind => Type switch
    {
        "" => MessageKind.Unlabelled,
        "jpg" or "image" => MessageKind.Picture,
        "Heartbeat" => MessageKind.Heartbeat,
        _ => MessageKind.Event,
    };

    public string Sender => View.Length == 0 ? Node : $"{Node} {View}";

    /// <exception cref="WireException" />
    public static NodeText Parse(string text)
    {
        var fields = text.Split('|');
        var sender = fields[0].Trim();
        if (sender.Length is 0 or > ImageZmqProtocol.MaxNameLength)
            throw new WireException($"the sender's name does not have 1 to {ImageZmqProtocol.MaxNameLength} characters");
        var names = sender.Split(' ', 2, StringSplitOptions.TrimEntries);
        return new(names[0], names.ElementAtOrDefault(1) ?? "", fields.ElementAtOrDefault(1)?.Trim() ?? "", [.. fields.Skip(2)]);
    }

    public override string ToString() => Type.Length == 0 ? Sender : string.Join('|', [Sender, Type, .. Values]);
}
