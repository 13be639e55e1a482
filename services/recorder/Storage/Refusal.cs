using System.Globalization;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Recorder.Storage;

/// <summary>Answers to calls that cannot be served. Their text reaches users.</summary>
internal static class Refusal
{
    public static RpcException Invalid(string why) => new(new(StatusCode.InvalidArgument, why));

    public static RpcException NotFound(string why) => new(new(StatusCode.NotFound, why));

    public static RpcException Conflict(string why) => new(new(StatusCode.FailedPrecondition, why));

    public static RpcException Exhausted(string why) => new(new(StatusCode.ResourceExhausted, why));

    public static RpcException Unavailable(string why) => new(new(StatusCode.Unavailable, why));

    public static string Time(long us) =>
        Microseconds.ToUtc(us).ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);
}
