using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Exports = Egret.Contracts.ExportService.ExportServiceClient;

namespace Egret.Gateway.Playback;

internal sealed record ExportJson(
    string Id,
    string Camera,
    string Name,
    double Date,
    double EndTime,
    string VideoPath,
    string ThumbPath,
    bool InProgress,
    long SizeBytes,
    string? Error)
{
    public static ExportJson Of(Export export) => new(
        export.Id,
        export.Range.Camera,
        export.Name,
        Microseconds.ToSeconds(export.Range.StartUs),
        Microseconds.ToSeconds(export.Range.EndUs),
        $"/exports/{export.Id}.mp4",
        ThumbPath: "",
        export.InProgress,
        export.SizeBytes,
        export.Error is "" ? null : export.Error);
}

internal static class ExportEndpoints
{
    private const int LargestBodyBytes = 16 << 10;

    public static void MapExports(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/export/{camera}/start/{start}/end/{end}", StartAsync)
            .Describe("Starts to save footage as a file of its own.").Takes<ExportBody>().Produces<ExportBegun>();
        routes.MapPatch("/api/export/{id}/rename", RenameAsync)
            .Describe("Renames an export.").Takes<ExportBody>().Produces<Done>();
        routes.MapDelete("/api/export/{id}", DeleteAsync).Describe("Deletes an export.");
        routes.MapGet("/api/exports", ListAsync).ForViewers().Describe("The exports, newest footage first.");
        routes.MapGet("/api/exports/{id}", GetAsync).ForViewers(IdOf.Export).Describe("One export.");
        routes.MapMethods("/exports/{id}.mp4", ["GET", "HEAD"], DownloadAsync).ForViewers(IdOf.Export)
            .Describe("An export's video.").Gives("video/mp4");
    }

    private static async Task<IResult> StartAsync(HttpContext context, RouteRanges ranges, Exports exports)
    {
        var body = await ReadBodyAsync(context.Request);
        if (body.Playback is not (null or "realtime" or "timelapse_25x"))
            return HttpError.Result(StatusCodes.Status400BadRequest, "playback must be realtime or timelapse_25x.");
        var export = await exports.StartExportAsync(
            new() { Range = await ranges.OfAsync(context), Name = body.Name ?? "", Timelapse = body.Playback == "timelapse_25x" },
            cancellationToken: context.RequestAborted);
        return TypedResults.Ok(new ExportBegun(true, "The export has begun.", export.Id));
    }

    private static async Task<IResult> RenameAsync(string id, HttpContext context, Exports exports)
    {
        if ((await ReadBodyAsync(context.Request)).Name is not { Length: > 0 } name)
        {
            return HttpError.Result(
                StatusCodes.Status400BadRequest, "The body must give the new name, as in {\"name\": \"Delivery\"}.");
        }

        await exports.RenameExportAsync(new() { Id = id, Name = name }, cancellationToken: context.RequestAborted);
        return TypedResults.Ok(new Done("The export is renamed."));
    }

    private static async Task<Done> DeleteAsync(string id, Exports exports, CancellationToken ct)
    {
        await exports.DeleteExportAsync(new() { Id = id }, cancellationToken: ct);
        return new("The export is deleted.");
    }

    private static async Task<IEnumerable<ExportJson>> ListAsync(HttpContext context, Exports exports, CancellationToken ct) =>
        (await exports.ListExportsAsync(new(), cancellationToken: ct)).Exports
            .Where(export => context.Rights().Sees(export.Range.Camera)).Select(ExportJson.Of);

    private static async Task<ExportJson> GetAsync(string id, Exports exports, CancellationToken ct) =>
        ExportJson.Of(await exports.GetExportAsync(new() { Id = id }, cancellationToken: ct));

    private static async Task DownloadAsync(string id, HttpContext context, Exports exports)
    {
        var export = await exports.GetExportAsync(new() { Id = id }, cancellationToken: context.RequestAborted);
        await Mp4Response.SendAsync(context, ClipEndpoints.FileNameOf(export.Range), (offset, length) =>
        {
            var request = new ReadExportRequest { Id = id, Offset = offset };
            if (length is { } count)
                request.Length = count;
            return exports.ReadExport(request, cancellationToken: context.RequestAborted);
        });
    }

    private static Task<ExportBody> ReadBodyAsync(HttpRequest request) =>
        JsonBody.ReadAsync<ExportBody>(request, """{"name": "Delivery", "playback": "realtime"}""", LargestBodyBytes);

    private sealed record ExportBegun(bool Success, string Message, string ExportId);

    private sealed record ExportBody
    {
        public string? Name { get; init; }

        public string? Playback { get; init; }
    }
}
