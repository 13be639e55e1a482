using Egret.ImageZmq;

namespace Egret.Hub;

/// <summary>What a sender has sent, understood, on its way to the disk.</summary>
internal sealed record Message(NodeText Text, long HeardUs)
{
    /// <summary>The hash of its id; 0 if it has none.</summary>
    public long Id { get; init; }

    /// <summary>When it happened, if the sender says so and can be believed.</summary>
    public long? TimeUs { get; init; }

    /// <summary>Null unless it is a picture.</summary>
    public byte[]? Jpeg { get; init; }

    /// <summary>Whether it came by a subscription, so that nobody waits for an answer.</summary>
    public bool Published { get; init; }

    /// <summary>For a greeting, the addresses to subscribe to.</summary>
    public IReadOnlyList<string> Publishers { get; init; } = [];

    /// <summary>
    /// As in imagehub, a picture under a bare name is not. Nor is an outpost's endless stream, which has a time in its text.
    /// </summary>
    public bool IsFiled =>
        Text.Kind == MessageKind.Picture && !(Published && Text.Values is [[>= '0' and <= '9', ..], ..]);
}

/// <summary>What became of a message. Its name is the label of a metric.</summary>
internal enum Outcome
{
    Taken,
    Repeat,
    OverDailyCap,
    Superseded,
    Invalid,
    OverLimit,
    Busy,
}

/// <param name="Reason">For the sender and the log. It quotes nothing that the sender wrote.</param>
internal readonly record struct Receipt(Outcome Outcome, string Reason = "")
{
    public byte[] ToReply() => Outcome switch
    {
        Outcome.Invalid or Outcome.OverLimit => [.. ImageZmqProtocol.Refused, .. Explanation],
        Outcome.Busy => [.. ImageZmqProtocol.Busy, .. Explanation],
        _ => ImageZmqProtocol.Ok.ToArray(),
    };

    private byte[] Explanation => System.Text.Encoding.UTF8.GetBytes($": {Reason}");
}
