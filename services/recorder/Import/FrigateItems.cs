using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Recorder.Storage;
using static Egret.Recorder.Import.FrigateRow;

namespace Egret.Recorder.Import;

/// <summary>Turns Frigate's rows into Egret's events and incidents.</summary>
internal static class FrigateItems
{
    // What Frigate, when it starts, gives to whatever was left open.
    private const long UnendedUs = 30 * Us.Second;

    /// <summary>Null if the row lacks an id, a camera or a time that can be used.</summary>
    public static Incident? IncidentOf(FrigateRow row)
    {
        if (SpanOf(row) is not var (startUs, endUs))
            return null;
        var data = row.Json("data") as JsonObject ?? [];
        return new()
        {
            Id = row.Text("id"),
            Camera = row.Text("camera"),
            Source = EventSource.Import,
            StartUs = startUs,
            EndUs = endUs,
            Severity = row.Text("severity") == "alert" ? Severity.Alert : Severity.Detection,
            EventIds = { TextsOf(data["detections"]) },
            // An object that was given a name is listed as person-verified.
            Labels = { TextsOf(data["objects"]).Select(label => label.Replace("-verified", "")).Union(TextsOf(data["audio"])) },
            Zones = { TextsOf(data["zones"]) },
            Reviewed = row.Number("has_been_reviewed") > 0,
        };
    }

    /// <summary>Null if the row lacks an id, a camera or a time that can be used. Its boxes are yet to be placed.</summary>
    /// <param name="reviewed">The severity of the review item that it belongs to, if any.</param>
    public static Event? EventOf(FrigateRow row, Severity? reviewed)
    {
        if (SpanOf(row) is not var (startUs, endUs))
            return null;
        // 0.13 moved scores and boxes into data, and left older rows as they were.
        var data = row.Json("data") as JsonObject ?? [];
        var topScore = (float)(NumberOf(data["top_score"]) ?? row.Number("top_score") ?? 0);
        var evt = new Event
        {
            Id = row.Text("id"),
            Camera = row.Text("camera"),
            Source = EventSource.Import,
            Label = row.Text("label"),
            Description = TextOf(data["description"]),
            StartUs = startUs,
            EndUs = endUs,
            TopScore = topScore,
            Zones = { TextsOf(row.Json("zones")) },
            HasClip = row.Number("has_clip") != 0,
            Best = new()
            {
                TimeUs = TimeUsOf(NumberOf(data["snapshot_frame_time"])) ?? startUs,
                Score = (float)(NumberOf(data["score"]) ?? row.Number("score") ?? topScore),
            },
            Severity = TextOf(data["max_severity"]) switch
            {
                "alert" => Severity.Alert,
                "detection" => Severity.Detection,
                _ => reviewed ?? (row.Text("label") is "person" or "car" ? Severity.Alert : Severity.Detection),
            },
        };
        return evt.SetAttribute(AttributeKind.Name, row.Text("sub_label"), NumberOf(data["sub_label_score"]));
    }

    /// <summary>Old rows have corners in pixels, which only a picture of the detect size can place.</summary>
    /// <param name="name"><c>box</c> or <c>region</c>.</param>
    public static Box? BoxOf(FrigateRow row, string name, (int Width, int Height)? picture)
    {
        static float[] Sides(JsonNode? list) =>
            [.. (list as JsonArray ?? []).Select(NumberOf).OfType<double>().Select(side => (float)side)];
        if (Sides((row.Json("data") as JsonObject)?[name]) is [var x, var y, var across, var down])
            return new() { Left = x, Top = y, Right = x + across, Bottom = y + down };
        return Sides(row.Json(name)) is [var left, var top, var right, var bottom] && picture is var (width, height)
            && left < right && top < bottom && right > 1 && (name == "region" || (right <= width && bottom <= height))
                ? new() { Left = left / width, Top = top / height, Right = right / width, Bottom = bottom / height }
                : null;
    }

    // Ids and cameras name files.
    private static (long StartUs, long EndUs)? SpanOf(FrigateRow row) =>
        row.Text("id") is { Length: > 0 and <= 100 } id && char.IsAsciiLetterOrDigit(id[0])
        && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-')
        && Volume.IsCameraName(row.Text("camera")) && row.TimeUs("start_time") is { } startUs
            ? (startUs, Math.Max(startUs, row.TimeUs("end_time") ?? startUs + UnendedUs))
            : null;
}
