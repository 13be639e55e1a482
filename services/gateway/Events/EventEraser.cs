using Egret.Contracts;
using Egret.Events;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Events;

/// <summary>Deletes events at someone's wish, all of them or none.</summary>
internal sealed class EventEraser(
    EventArchive archive, ManualEvents manual, FootageService.FootageServiceClient footage, TimeProvider clock)
{
    public async Task DeleteAsync(IReadOnlyList<StoredEvent> doomed, CancellationToken ct)
    {
        // Its producer would only report it again.
        if (doomed.FirstOrDefault(stored => stored.Event is { HasEndUs: false, Source: not EventSource.Manual }) is { } open)
        {
            throw new HttpErrorException(
                StatusCodes.Status409Conflict, $"The event {open.Event.Id} is still going on. Delete it once it has ended.");
        }

        foreach (var (evt, keep) in doomed)
        {
            if (!evt.HasEndUs)
                await manual.EndAsync(evt, clock.NowUs(), ct);
            if (keep)
                await footage.ReleaseAsync(new() { Id = evt.Id }, cancellationToken: ct);
        }

        await archive.DeleteAsync([.. doomed.Select(stored => stored.Event)], CancellationToken.None);
    }
}
