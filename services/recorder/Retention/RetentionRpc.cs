using Egret.Contracts;
using Grpc.Core;

namespace Egret.Recorder.Retention;

internal sealed class RetentionRpc(HeldDeletions held, FootageRetention footage, PictureLimits pictures, RetentionLoop loop)
    : RetentionService.RetentionServiceBase
{
    public override Task<HeldList> ListHeld(ListHeldRequest request, ServerCallContext context) => Task.FromResult(held.List());

    public override async Task<HeldList> PreviewHeld(PreviewHeldRequest request, ServerCallContext context)
    {
        HeldDeletion?[] found =
        [
            await footage.PreviewAsync(request.Footage, context.CancellationToken),
            await pictures.PreviewAsync(request.Pictures, context.CancellationToken),
        ];
        return new() { Held = { found.OfType<HeldDeletion>() } };
    }

    public override async Task<HeldList> ConfirmHeld(ConfirmHeldRequest request, ServerCallContext context) =>
        await loop.ConfirmAsync(request.Id, context.CancellationToken) is { } confirmed ? new() { Held = { confirmed } } : new();
}
