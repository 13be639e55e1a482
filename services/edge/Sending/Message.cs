namespace Egret.Edge.Sending;

/// <summary>What is given up first when there is no room. The numbers are in the spool's file names.</summary>
internal enum MessagePriority
{
    /// <summary>A heartbeat or a test image, which is of no use later.</summary>
    Fleeting = 0,

    /// <summary>One of a continuous run of frames.</summary>
    Sample = 1,

    /// <summary>A picture of an event.</summary>
    Picture = 2,
    Event = 3,
}

/// <summary>The two frames of an imageZMQ message.</summary>
internal sealed record Message(byte[] Header, byte[] Payload, MessagePriority Priority)
{
    /// <summary>Its place in the order of sending.</summary>
    public long Number { get; init; }

    /// <summary>The view that it shows, if it is one of a continuous run.</summary>
    public string? View { get; init; }
}
