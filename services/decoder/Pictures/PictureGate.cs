using Egret.Platform;
using Grpc.Core;

namespace Egret.Decoder.Pictures;

internal static class PictureGate
{
    /// <summary>Lets so many calls work at once, keeps a few more waiting, and refuses the rest.</summary>
    public static ConcurrencyGate For(int atOnce) => new(atOnce, mostWaiting: 64, () =>
        new RpcException(new(StatusCode.ResourceExhausted, "Too many pictures are being made. Ask again soon.")));
}
