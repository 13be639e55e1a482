using System.Text.Json;

namespace Egret.ImageZmq;

/// <summary>The size of a raw array of bytes, row by row. Channels are grey (1), BGR (3) or BGRA (4).</summary>
public readonly record struct Shape(int Height, int Width, int Channels)
{
    public long Bytes => (long)Height * Width * Channels;
}

/// <summary>The first of a message's two frames. The second is a JPEG, or with a shape the raw pixels.</summary>
public sealed record Header(string Text)
{
    private const double LastEpochSecond = 32_503_680_000; // The year 3000.

    public Shape? Shape { get; init; }

    /// <summary>Egret's addition: the same each time that this message is sent, and on no other message of its node.</summary>
    public string? Id { get; init; }

    /// <summary>Egret's addition: when it happened. Epoch seconds on the wire, to the microsecond.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>Reads a header and checks that the payload is what it describes.</summary>
    /// <exception cref="WireException" />
    public static Header Parse(ReadOnlyMemory<byte> json, ReadOnlySpan<byte> payload)
    {
        var header = Json.Read(json, "the header", Read);
        if (payload.Length > ImageZmqProtocol.MaxPayloadBytes)
            throw new WireException($"the picture is over {ImageZmqProtocol.MaxPayloadBytes >> 20} MiB");
        if (header.Shape is { } shape && shape.Bytes != payload.Length)
            throw new WireException($"the shape needs {shape.Bytes} bytes, and {payload.Length} came");
        return header;
    }

    public byte[] ToBytes() => Json.Write(json =>
    {
        json.WriteString("msg", Text);
        if (Shape is { } shape)
        {
            json.WriteString("dtype", "uint8");
            json.WriteNumbers(
                "shape", shape.Channels == 1 ? [shape.Height, shape.Width] : [shape.Height, shape.Width, shape.Channels]);
        }
        if (Id is not null)
            json.WriteString("id", Id);
        if (Time is { } time)
            json.WriteNumber("time", (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond / 1e6m);
    });

    private static Header Read(JsonElement json) =>
        new(json.Text("msg", ImageZmqProtocol.MaxTextLength) ?? throw new WireException("the header has no \"msg\""))
        {
            Shape = ReadShape(json),
            Id = json.Text("id", ImageZmqProtocol.MaxIdLength) is { Length: > 0 } id ? id : null,
            Time = json.Number("time") switch
            {
                null => null,
                >= 0 and < LastEpochSecond and var seconds =>
                    DateTimeOffset.UnixEpoch.AddTicks((long)Math.Round(seconds * 1e6) * TimeSpan.TicksPerMicrosecond),
                _ => throw new WireException("\"time\" is not in epoch seconds"),
            },
        };

    private static Shape? ReadShape(JsonElement json)
    {
        if (json.Numbers("shape") is not { } sides)
            return null;
        if (json.Text("dtype", ImageZmqProtocol.MaxNameLength) != "uint8")
            throw new WireException("\"dtype\" is not uint8");
        if (sides.Any(side => side is < 1 or > ImageZmqProtocol.MaxSidePixels || !double.IsInteger(side)))
            throw new WireException($"a side of \"shape\" is not a whole number from 1 to {ImageZmqProtocol.MaxSidePixels}");
        return sides switch
        {
            [var height, var width] => new Shape((int)height, (int)width, 1),
            [var height, var width, (1 or 3 or 4) and var channels] => new Shape((int)height, (int)width, (int)channels),
            _ => throw new WireException("\"shape\" is not [height, width] or [height, width, 1, 3 or 4]"),
        };
    }
}
