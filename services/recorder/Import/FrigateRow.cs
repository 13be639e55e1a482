using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Contracts;

namespace Egret.Recorder.Import;

/// <summary>A row of any version of Frigate. A column that is absent, empty or of another type reads as nothing.</summary>
internal sealed class FrigateRow(Dictionary<string, object> columns)
{
    // The year 2200.
    private const double LatestSeconds = 7_258_118_400;

    public string Text(string column) => columns.GetValueOrDefault(column) as string ?? "";

    public double? Number(string column) => columns.GetValueOrDefault(column) switch
    {
        long whole => whole,
        double number when double.IsFinite(number) => number,
        _ => null,
    };

    public long? TimeUs(string column) => TimeUsOf(Number(column));

    public JsonNode? Json(string column)
    {
        try
        {
            return JsonNode.Parse(Text(column), documentOptions: new() { AllowDuplicateProperties = false });
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static long? TimeUsOf(double? seconds) =>
        seconds is > 0 and < LatestSeconds ? Microseconds.FromSeconds(seconds.Value) : null;

    public static double? NumberOf(JsonNode? node) =>
        node?.GetValueKind() == JsonValueKind.Number ? node.GetValue<double>() : null;

    public static string TextOf(JsonNode? node) => node?.GetValueKind() == JsonValueKind.String ? node.GetValue<string>() : "";

    public static IEnumerable<string> TextsOf(JsonNode? list) =>
        (list as JsonArray ?? []).Select(TextOf).Where(text => text != "").Distinct();
}
