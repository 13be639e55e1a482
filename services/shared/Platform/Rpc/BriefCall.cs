using Grpc.Core;

namespace Egret.Platform.Rpc;

/// <summary>For calls that are not worth a long wait.</summary>
public static class BriefCall
{
    private const int UsualSeconds = 5;

    public static CallOptions Options(CancellationToken ct, int seconds = UsualSeconds) =>
        new(deadline: DateTime.UtcNow.AddSeconds(seconds), cancellationToken: ct);

    /// <summary>Null if the service refuses, is down, or takes too long.</summary>
    public static async Task<T?> OrNullAsync<T>(
        Func<CallOptions, AsyncUnaryCall<T>> ask, CancellationToken ct, int seconds = UsualSeconds)
        where T : class
    {
        try
        {
            using var call = ask(Options(ct, seconds));
            return await call;
        }
        catch (RpcException) when (!ct.IsCancellationRequested)
        {
            return null;
        }
    }
}
