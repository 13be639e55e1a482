using Egret.Contracts;
using Grpc.Core;

namespace Egret.Watsor.Drawing;

internal static class SceneCalls
{
    /// <summary>Null while the tracker does not answer: a picture is worth having without its boxes.</summary>
    public static async Task<Scene?> FindSceneAsync(
        this TrackerService.TrackerServiceClient tracker, string camera, CancellationToken ct)
    {
        try
        {
            return await tracker.GetSceneAsync(
                new() { Camera = camera }, deadline: DateTime.UtcNow.AddSeconds(1), cancellationToken: ct);
        }
        catch (RpcException)
        {
            ct.ThrowIfCancellationRequested();
            return null;
        }
    }
}
