using Egret.Contracts;
using Egret.Platform;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Egret.Doods.Api;

/// <summary>The DOODS API over gRPC. <see cref="DoodsMiddleware"/> has checked the key and the limits.</summary>
internal sealed class DoodsGrpc(DoodsRequestHandler handler, ClientLimiter limiter) : DoodsService.DoodsServiceBase
{
    /// <summary>The library reads a message whole before anything can weigh it, so this is lower than for JSON.</summary>
    public const int MaxMessageBytes = 8 << 20;

    /// <summary>Refuses a call before it has reached the service.</summary>
    public static Task RefuseAsync(HttpContext context, int status, string message)
    {
        context.Response.ContentType = "application/grpc";
        context.Response.Headers.GrpcStatus = $"{(int)CodeOf(status)}";
        context.Response.Headers.GrpcMessage = message;
        return Task.CompletedTask;
    }

    public override Task<DoodsDetectorList> GetDetectors(DoodsDetectorsRequest request, ServerCallContext context) =>
        TranslateAsync(handler.ListAsync(context.CancellationToken));

    public override Task<DoodsResponse> Detect(DoodsRequest request, ServerCallContext context) =>
        TranslateAsync(handler.DetectAsync(request, ClientOf(context), context.CancellationToken));

    public override async Task DetectStream(
        IAsyncStreamReader<DoodsRequest> requestStream, IServerStreamWriter<DoodsResponse> responseStream,
        ServerCallContext context)
    {
        var ct = context.CancellationToken;
        await using var multiplexer =
            new RequestMultiplexer(handler, limiter, ClientOf(context), (response, _) => responseStream.WriteAsync(response, ct));
        await foreach (var request in requestStream.ReadAllAsync(ct))
            await multiplexer.AskAsync(request, ct);
    }

    public override Task Watch(DoodsRequest request, IServerStreamWriter<DoodsResponse> responseStream, ServerCallContext context)
    {
        return TranslateAsync(WatchAsync(context.CancellationToken));

        async Task<bool> WatchAsync(CancellationToken ct)
        {
            await handler.WatchAsync(request, ClientOf(context), response => responseStream.WriteAsync(response, ct), ct);
            return true;
        }
    }

    private static Client ClientOf(ServerCallContext context) => DoodsMiddleware.ClientOf(context.GetHttpContext());

    private static StatusCode CodeOf(int status) => status switch
    {
        400 or 422 => StatusCode.InvalidArgument,
        401 => StatusCode.Unauthenticated,
        403 => StatusCode.PermissionDenied,
        404 => StatusCode.Unimplemented,
        413 or 429 => StatusCode.ResourceExhausted,
        500 => StatusCode.Internal,
        _ => StatusCode.Unavailable,
    };

    private static async Task<T> TranslateAsync<T>(Task<T> answer)
    {
        try
        {
            return await answer;
        }
        catch (HttpErrorException error)
        {
            throw new RpcException(new(CodeOf(error.Status), error.Message));
        }
    }
}
