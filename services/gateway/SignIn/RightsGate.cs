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
    EventStore events, IncidentStore incidents, ExportService.ExportServiceClient exports, TimeProvider clock) : IMiddleware
{
    public static HttpErrorException OtherCamera() =>
        new(StatusCodes.Status403Forbidden, "This account may not see that camera.");

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.GetEndpoint()?.Metadata is not { } route
            || route.GetMetadata<IAllowAnonymous>() is not null
            || context.Features.Get<Admission>() is not { Caller.Way: not WayIn.Metrics } admission)
        {
            // Authorization has already turned strangers away, and the metrics token counts only on its own routes.
            await next(context);
            return;
        }

        if (!admission.Caller.Rights.Admin)
            await AdmitViewerAsync(context, route.GetMetadata<ViewerRoute>(), admission.Caller.Rights);

        // A change may well take away its own maker's rights, and must still be answered.
        if (!HttpMethods.IsGet(context.Request.Method))
        {
            await next(context);
            return;
        }

        using var answered = new CancellationTokenSource();
        var watching = WatchAsync(admission, context.Abort, answered.Token);
        try
        {
            await next(context);
        }
        finally
        {
            await answered.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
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
        IdOf.Event => (await events.FindAsync(id, ct))?.Event.Camera,
        IdOf.Incident => (await incidents.FindAsync(id, ct))?.Camera,
        _ => (await exports.GetExportAsync(new() { Id = id }, cancellationToken: ct)).Range.Camera,
    }
        ?? throw new HttpErrorException(StatusCodes.Status404NotFound, $"There is no {kind.ToString().ToLowerInvariant()} {id}.");

    private async Task WatchAsync(Admission admission, Action cutOff, CancellationToken ct)
    {
        while (true)
        {
            // Most requests end first, which must cost no exception.
            await Task.Delay(Admission.Lasts, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (ct.IsCancellationRequested)
                return;
            if (!await admission.HoldsAsync(ct))
            {
                cutOff();
                return;
            }
        }
    }
}
