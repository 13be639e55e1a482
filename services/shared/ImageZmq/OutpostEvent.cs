using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Egret.ImageZmq;

public enum OutpostStep
{
    Start,
    Track,
    End,
}

/// <summary>Corners, in pixels.</summary>
public readonly record struct PixelBox(int Left, int Top, int Right, int Bottom);

/// <summary>
/// A line of a SentinelCam outpost's tracker. The log is published as two frames, <c>node.LEVEL</c> and the line.
/// Today's spellings are written; those and the older <c>evt</c> and <c>class</c> are read.
/// </summary>
public sealed record OutpostEvent(OutpostStep Step, string Id, string View)
{
    private const string Prefix = "ote";

    /// <summary>On the outpost's wall clock, with no offset. Older outposts send none.</summary>
    public DateTime? Timestamp { get; init; }

    /// <summary>With <see cref="OutpostStep.Start"/>.</summary>
    public double Fps { get; init; }

    /// <summary>With <see cref="OutpostStep.Start"/>.</summary>
    public (int Width, int Height)? CameraSize { get; init; }

    /// <summary>With <see cref="OutpostStep.Track"/>, as are the class and the box.</summary>
    public string ObjectId { get; init; } = "";

    /// <summary>A label, or "person: 0.9731".</summary>
    public string Class { get; init; } = "";

    public PixelBox Box { get; init; }

    /// <summary>With <see cref="OutpostStep.End"/>; written, not read. camwatcher deletes an event that has none.</summary>
    public IReadOnlyList<(string Name, int Priority)> Tasks { get; init; } = [];

    public static string Topic(string node, string level = "INFO") => $"{node}.{level}";

    public static (string Node, string Level) SplitTopic(string topic) =>
        topic.LastIndexOf('.') is > 0 and var dot ? (topic[..dot], topic[(dot + 1)..]) : (topic, "");

    /// <summary>The form of <see cref="Timestamp"/>, and of the third field in the text of a published picture.</summary>
    public static string FormatTime(DateTime local) => local.ToString("yyyy-MM-ddTHH:mm:ss.ffffff", CultureInfo.InvariantCulture);

    /// <summary>Null for a line of the log that is not the tracker's.</summary>
    /// <exception cref="WireException" />
    public static OutpostEvent? Parse(ReadOnlyMemory<byte> line) =>
        line.Span.StartsWith("ote{"u8) ? Json.Read(line[Prefix.Length..], "the tracker's line", Read)
        : line.Span.StartsWith("{"u8) ? Json.Read(line, "the tracker's line", Read)
        : null;

    public string ToLine() => Prefix + Encoding.ASCII.GetString(Json.Write(json =>
    {
        json.WriteString("id", Id);
        json.WriteString("view", View);
        json.WriteString("type", Step switch { OutpostStep.Start => "start", OutpostStep.Track => "trk", _ => "end" });
        if (Timestamp is { } time)
            json.WriteString("timestamp", FormatTime(time));
        if (Step == OutpostStep.Start)
            WriteStart(json);
        else if (Step == OutpostStep.Track)
            WriteTrack(json);
        else
            WriteEnd(json);
    }));

    private void WriteStart(Utf8JsonWriter json)
    {
        json.WriteBoolean("new", true);
        json.WriteNumber("fps", Fps);
        if (CameraSize is var (width, height))
            json.WriteNumbers("camsize", width, height);
    }

    private void WriteTrack(Utf8JsonWriter json)
    {
        if (long.TryParse(ObjectId, CultureInfo.InvariantCulture, out var number))
            json.WriteNumber("obj", number);
        else
            json.WriteString("obj", ObjectId);
        json.WriteString("clas", Class);
        json.WriteNumbers("rect", Box.Left, Box.Top, Box.Right, Box.Bottom);
    }

    private void WriteEnd(Utf8JsonWriter json)
    {
        json.WriteStartArray("tasks");
        foreach (var (name, priority) in Tasks)
        {
            json.WriteStartArray();
            json.WriteStringValue(name);
            json.WriteNumberValue(priority);
            json.WriteEndArray();
        }
        json.WriteEndArray();
    }

    private static OutpostEvent Read(JsonElement json)
    {
        string? Name(string key) => json.Text(key, ImageZmqProtocol.MaxNameLength);

        var step = (Name("type") ?? Name("evt")) switch
        {
            "start" => OutpostStep.Start,
            "trk" => OutpostStep.Track,
            "end" => OutpostStep.End,
            _ => throw new WireException("the tracker's line is not start, trk or end"),
        };
        var id = json.Text("id", ImageZmqProtocol.MaxIdLength) ?? throw new WireException("the tracker's line has no \"id\"");
        var line = new OutpostEvent(step, id, Name("view") ?? "");
        // An end may carry anything left over from the line before it.
        if (step == OutpostStep.End)
            return line;

        if (DateTime.TryParse(Name("timestamp"), CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
            line = line with { Timestamp = time };
        if (step == OutpostStep.Start)
        {
            return line with
            {
                Fps = json.Number("fps") ?? 0,
                CameraSize = json.Numbers("camsize") is [>= 1 and var width, >= 1 and var height]
                    ? (Pixel(width), Pixel(height))
                    : null,
            };
        }
        return line with
        {
            ObjectId = Name("obj") ?? "",
            Class = Name("clas") ?? Name("class") ?? "",
            Box = json.Numbers("rect") is [var left, var top, var right, var bottom]
                ? new(Pixel(left), Pixel(top), Pixel(right), Pixel(bottom))
                : throw new WireException("\"rect\" is not four numbers"),
        };
    }

    private static int Pixel(double value) => (int)Math.Clamp(value, 0, ImageZmqProtocol.MaxSidePixels);
}
