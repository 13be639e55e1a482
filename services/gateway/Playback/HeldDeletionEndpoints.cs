using Egret.Contracts;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;
using Retention = Egret.Contracts.RetentionService.RetentionServiceClient;

namespace Egret.Gateway.Playback;

/// <param name="Id">Recorders that hold footage for the same setting give the same.</param>
/// <param name="Count">Files of footage, or events.</param>
/// <param name="RemainingSeconds">Of Egret running, until it goes ahead unconfirmed. Null if it never does.</param>
internal sealed record HeldDeletionJson(string Id, string Message, long SizeBytes, long Count, long? RemainingSeconds)
{
    public static List<HeldDeletionJson> Of(HeldList list) =>
    [
        .. list.Held.Select(held => new HeldDeletionJson(
            held.Id,
            held.Message,
            held.SizeBytes,
            held.Count,
            held.HasRemainingUs ? held.RemainingUs / Microseconds.PerSecond : null)),
    ];
}

internal sealed partial class HeldDeletionEndpoints
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/system/held", ListAsync).Describe("The deletions in bulk that wait for an admin.");
        routes.MapPost("/api/system/held/{id}/confirm", ConfirmAsync).Describe("Lets a held deletion go ahead.");
    }

    private static async Task<List<HeldDeletionJson>> ListAsync(Retention retention, CancellationToken ct) =>
        HeldDeletionJson.Of(await retention.ListHeldAsync(new(), cancellationToken: ct));

    private static async Task<Done> ConfirmAsync(
        string id, HttpContext context, Retention retention, ILogger<HeldDeletionEndpoints> logger)
    {
        if ((await retention.ConfirmHeldAsync(new() { Id = id }, cancellationToken: context.RequestAborted)).Held is [])
        {
            throw new HttpErrorException(
                StatusCodes.Status404NotFound, "No such deletion is held. It has gone ahead, or the settings have changed.");
        }

        LogConfirmed(logger, context.User.Identity?.Name ?? "Someone", id);
        return new("The deletion goes ahead.");
    }

    [LoggerMessage(LogLevel.Information, "{User} confirmed the deletion {Id}")]
    private static partial void LogConfirmed(ILogger logger, string user, string id);
}
