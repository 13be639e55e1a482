using Grpc.Core;

namespace Egret.Platform.Rpc;

/// <summary>For calls that are not worth a long wait.</summary>
public static class BriefCall
{
    public static CallOptions Options(CancellationToken ct) =>
        new(deadline: DateTime.UtcNow.AddSeconds(5), cancellationToken: ct);

    /// <summary>Null if the service refuses, is down, or takes too long.</summary>
    public static async Task<T?> OrNullAsync<T>(Func<CallOptions, AsyncUnaryCall<T>> ask, CancellationToken ct)
        where T : class
    {
        try
        {
            using var call = ask(Options(ct));
            return await call;
        }
        catch (RpcException) when (!ct.IsCancellationRequested)
        {
            return null;
        }
    }
}
