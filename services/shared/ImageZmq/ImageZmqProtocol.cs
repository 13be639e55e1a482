namespace Egret.ImageZmq;

/// <summary>imageZMQ's fixed words, and the limits that both of Egret's ends keep to.</summary>
public static class ImageZmqProtocol
{
    public const int MaxHeaderBytes = 8 << 10;
    public const int MaxTextLength = 1024;
    public const int MaxIdLength = 64;
    public const int MaxNameLength = 100;
    public const int MaxSidePixels = 16_384;

    /// <summary>Room for a raw 4K picture in colour.</summary>
    public const int MaxPayloadBytes = 32 << 20;

    /// <summary>The reply to a message that is stored.</summary>
    public static ReadOnlySpan<byte> Ok => "OK"u8;

    /// <summary>Starts the reply to a message that will never be taken, so the sender should drop it.</summary>
    public static ReadOnlySpan<byte> Refused => "Error"u8;

    /// <summary>Starts the reply to a sound message that cannot be stored now, so the sender should keep it.</summary>
    public static ReadOnlySpan<byte> Busy => "Busy"u8;
}

/// <summary>What a peer sent breaks the format. The message says how, and quotes nothing of the peer's.</summary>
public sealed class WireException(string message) : FormatException(message);
