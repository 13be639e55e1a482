using System.Buffers;
using System.Globalization;
using System.Text.Json.Serialization.Metadata;
using Egret.ClipApi.Http;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.ClipApi.Audit;

internal static class AuditEndpoints
{
    private const int LargestPage = 1000;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");

    private static readonly IList<JsonPropertyInfo> Fields = ClipJson.Options.GetTypeInfo(typeof(AuditRow)).Properties;

    private static readonly (string Parameter, string Column)[] Filters =
    [
        ("action", "action"), ("caller", "caller"), ("tokenId", "token_id"), ("cameraName", "camera"),
        ("receiptId", "receipt_id"), ("reasonCode", "reason_code"), ("userId", "user_id"), ("sha256", "sha256"),
    ];

    public static void MapAudit(this IEndpointRouteBuilder stores)
    {
        string[] names = [.. Filters.Select(filter => filter.Parameter), "q", "fromUtc", "toUtc", "before"];
        stores.MapGet("/{id:guid}/audit", SearchAsync).WithSummary("A page of a store's audit log, newest first.")
            .WithMetadata(new QueryNames([.. names, "limit"])).Produces<AuditRow[]>();
        stores.MapGet("/{id:guid}/audit.csv", ExportAsync).WithSummary("All rows of a store's audit log that match, as CSV.")
            .WithMetadata(new QueryNames(names)).Produces<string>(contentType: "text/csv");
    }

    /// <summary>A spreadsheet runs a cell that starts with one of these as a formula, even in quotes.</summary>
    internal static string Cell(object? value)
    {
        var text = value is DateTime time
            ? time.ToString("O", CultureInfo.InvariantCulture)
            : Convert.ToString(value, CultureInfo.InvariantCulture)!;
        if (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..])
            text = $"'{text}";
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static async Task<IResult> SearchAsync(Guid id, HttpRequest request, AuditLog audit, CancellationToken ct) =>
        ClipJson.Reply((await audit.SearchAsync(QueryOf(id, request), ct)).Select(AuditRow.Of));

    private static async Task ExportAsync(Guid id, HttpContext context, AuditLog audit, CancellationToken ct)
    {
        var (query, response) = (QueryOf(id, context.Request) with { Limit = LargestPage }, context.Response);
        var page = await audit.SearchAsync(query, ct);
        response.ContentType = "text/csv; charset=utf-8";
        response.Headers.ContentDisposition = $"attachment; filename=audit-{id}.csv";
        // Without the mark, Excel reads the file in the system's old code page.
        await response.WriteAsync($"\uFEFF{string.Join(',', Fields.Select(field => field.Name))}\r\n", ct);
        for (; page is [.., var last]; page = await audit.SearchAsync(query with { Before = last.Id }, ct))
            await response.WriteAsync(string.Concat(page.Select(AuditRow.Of).Select(Line)), ct);
    }

    private static string Line(AuditRow row) => $"{string.Join(',', Fields.Select(field => Cell(field.Get!(row))))}\r\n";

    private static AuditQuery QueryOf(Guid store, HttpRequest request)
    {
        string? Text(string name) => ClipJson.Text(name, request.Query[name].FirstOrDefault(), 200);
        long? Time(string name) => Text(name) is { } text ? Instant.Parse(name, text) : null;
        return new(
            store,
            Filters
                .Where(filter => Text(filter.Parameter) is not null)
                .ToDictionary(filter => filter.Column, filter => Text(filter.Parameter)!),
            Text("q"),
            Time("fromUtc"),
            Time("toUtc"),
            Text("before"),
            int.TryParse(Text("limit") ?? "100", CultureInfo.InvariantCulture, out var limit) && limit is >= 1 and <= LargestPage
                ? limit
                : throw ClipRefusal.Invalid("invalid_limit", $"limit must be from 1 to {LargestPage}."));
    }
}
