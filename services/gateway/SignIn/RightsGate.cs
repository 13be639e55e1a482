using Egret.Contracts;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.SignIn;

/// <summary>
/// Lets a viewer use only the routes that are marked for viewers, and only for their cameras. It also cuts off a response that
/// is still being sent when its caller loses a right.
/// </summary>
internal sealed class RightsGate(
    EventStore eventStore, IncidentStore incidentStore, ExportService.ExportServiceClient exports, TimeProvider clock)
    : IMiddleware
{
    // No route takes more, and each refuses a longer one in its own words.
    private const int LargestBodyBytes = 1 << 20;

    public static HttpErrorException SignInEnded() =>
        new(StatusCodes.Status401Unauthorized, "The sign-in ended while the request was under way.");

    public static HttpErrorException OtherCamera() =>
        new(StatusCodes.Status403Forbidden, "This account may not see that camera.");

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        // Authorization has already turned strangers away, and the metrics token counts only on its own routes.
        if (context.GetEndpoint()?.Metadata is not { } route
            || context.Features.Get<AuthResult>() is not { Caller.Way: not AuthMethod.Metrics } result)
        {
            await next(context);
            return;
        }

        var isOpen = route.GetMetadata<IAllowAnonymous>() is not null;
        if (!isOpen && !result.Caller.Rights.Admin)
            await AdmitViewerAsync(context, route.GetMetadata<ViewerRoute>(), result.Caller.Rights);

        // A change is not watched: it may well take away its own maker's rights, and must still be answered.
        var reads = HttpMethods.IsGet(context.Request.Method);
        if (!reads)
            await AwaitBodyAsync(context, result);
        await (reads && !isOpen
            ? AccessWatch.AnswerAsync(context, () => next(context), result.HoldsAsync, clock)
            : next(context));
    }

    /// <summary>Otherwise a request whose body is held back could still act after its sender has been removed.</summary>
    private static async Task AwaitBodyAsync(HttpContext context, AuthResult result)
    {
        var (body, chunk, ct) = (new MemoryStream(), new byte[4096], context.RequestAborted);
        while (body.Length <= LargestBodyBytes && await context.Request.Body.ReadAsync(chunk, ct) is > 0 and var count)
            body.Write(chunk, 0, count);
        body.Position = 0;
        context.Request.Body = body;
        if (!await result.HoldsAsync(ct))
            throw SignInEnded();
    }

    private async Task AdmitViewerAsync(HttpContext context, ViewerRoute? route, Rights rights)
    {
        var (camera, id) = (context.Request.RouteValues["camera"] as string, context.Request.RouteValues["id"] as string);
        if (route is null || (id is not null && route.Id == IdOf.Nothing))
            throw new HttpErrorException(StatusCodes.Status403Forbidden, "Only an admin may do that.");
        if (rights.Cameras is null)
            return;
        if (camera is not null && !rights.Sees(camera))
            throw OtherCamera();
        if (id is not null && !rights.Sees(await CameraOfAsync(route.Id, id, context.RequestAborted)))
            throw OtherCamera();
    }

    private async Task<string> CameraOfAsync(IdOf kind, string id, CancellationToken ct) => kind switch
    {
        IdOf.Event => (await eventStore.FindAsync(id, ct))?.Event.Camera,
        IdOf.Incident => (await incidentStore.FindAsync(id, ct))?.Camera,
        _ => (await exports.GetExportAsync(new() { Id = id }, cancellationToken: ct)).Range.Camera,
    }
        ?? throw new HttpErrorException(StatusCodes.Status404NotFound, $"There is no {kind.ToString().ToLowerInvariant()} {id}.");
}
