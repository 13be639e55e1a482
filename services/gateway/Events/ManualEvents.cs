using System.Globalization;
using System.Security.Cryptography;
using Egret.Config;
using Egret.Contracts;
using Egret.Imaging;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Severity = Egret.Contracts.Severity;

namespace Egret.Gateway.Events;

/// <summary>
/// Events that are made through the API, each with an incident of its own. When one is to end is stored with it,
/// so any replica can end it, also after a restart.
/// </summary>
internal sealed class ManualEvents(
    EventStore events,
    IncidentStore incidents,
    EventPictures pictures,
    DecoderService.DecoderServiceClient decoder,
    Announcements announcements,
    Loops loops,
    TimeProvider clock) : BackgroundService
{
    public const int LongestSeconds = 24 * 3600;

    private const int MostOpen = 100;
    private const int ThumbnailHeight = 320;

    // For those that another replica started, and did not live to end.
    private const long LookEveryUs = 30 * Microseconds.PerSecond;

    private readonly Nudge nudge = new(clock);

    /// <param name="visit">Has what the caller chose. The rest is filled in.</param>
    public async Task<string> StartAsync(CameraConfig camera, Event visit, double seconds, CancellationToken ct)
    {
        if ((await OpenAsync(ct)).Count(open => open.Camera == camera.Name) >= MostOpen)
        {
            throw new HttpErrorException(
                StatusCodes.Status429TooManyRequests, $"{camera.Name} has {MostOpen} manual events going on. End some.");
        }

        var nowUs = clock.NowUs();
        var letters = RandomNumberGenerator.GetString("abcdefghijklmnopqrstuvwxyz0123456789", 6);
        visit.Id = string.Create(CultureInfo.InvariantCulture, $"{(decimal)nowUs / Microseconds.PerSecond:F6}-{letters}");
        (visit.Camera, visit.StartUs, visit.Best.TimeUs, visit.Latest) = (camera.Name, nowUs, nowUs, visit.Best);
        visit.Manual = new() { UntilUs = nowUs + Microseconds.FromSeconds(seconds) };
        visit.Severity = camera.Review switch
        {
            { Alerts.Enabled: true, Detections.Labels: var minor } when minor?.Contains(visit.Label) != true => Severity.Alert,
            { Detections.Enabled: true } => Severity.Detection,
            _ => Severity.Unspecified,
        };
        await PhotographAsync(camera, visit, ct);

        await events.SaveAsync(visit, CancellationToken.None);
        await announcements.TellAsync(
            Topics.Events, visit.Camera, new() { Kind = ChangeKind.New, Before = visit, After = visit });
        await SaveIncidentAsync(ChangeKind.New, visit, visit, CancellationToken.None);
        nudge.Call();
        return visit.Id;
    }

    /// <param name="endUs">If that is yet to come, the event goes on until then.</param>
    public async Task EndAsync(Event visit, long endUs, CancellationToken ct)
    {
        if (endUs > clock.NowUs())
        {
            await events.SaveAsync(new(visit) { Manual = new() { UntilUs = endUs } }, ct);
            nudge.Call();
            return;
        }

        // The incident goes first: after a crash, it is the open event that is looked for.
        var ended = new Event(visit) { EndUs = Math.Max(visit.StartUs, endUs) };
        await SaveIncidentAsync(ChangeKind.End, visit, ended, ct);
        await events.SaveAsync(ended, CancellationToken.None);
        await announcements.TellAsync(
            Topics.Events, visit.Camera, new() { Kind = ChangeKind.End, Before = visit, After = ended });
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        loops.KeepAsync("Manual events", EndWhenDueAsync, stoppingToken);

    private static Incident IncidentOf(Event visit)
    {
        var incident = new Incident
        {
            Id = visit.Id,
            Camera = visit.Camera,
            StartUs = visit.StartUs,
            Severity = visit.Severity,
            EventIds = { visit.Id },
            Labels = { visit.Label },
            Manual = true,
        };
        if (visit.HasEndUs)
            incident.EndUs = visit.EndUs;
        return incident;
    }

    private async Task EndWhenDueAsync(CancellationToken ct)
    {
        while (true)
        {
            var nextUs = clock.NowUs() + LookEveryUs;
            foreach (var visit in await OpenAsync(ct))
            {
                if (visit.Manual.UntilUs <= clock.NowUs())
                    await EndAsync(visit, visit.Manual.UntilUs, ct);
                else
                    nextUs = Math.Min(nextUs, visit.Manual.UntilUs);
            }

            await nudge.WaitAsync(TimeSpan.FromMicroseconds(Math.Max(1000, nextUs - clock.NowUs())), ct);
        }
    }

    private ValueTask<List<Event>> OpenAsync(CancellationToken ct) => events.ScanAsync(new() { Open = true }, ct)
        .Select(stored => stored.Event).Where(visit => visit.Manual is not null).ToListAsync(ct);

    private async Task SaveIncidentAsync(ChangeKind kind, Event before, Event after, CancellationToken ct)
    {
        if (after.Severity == Severity.Unspecified)
            return;
        var change = new IncidentChange { Kind = kind, Before = IncidentOf(before), After = IncidentOf(after) };
        await incidents.SaveAsync(change.After, ct);
        await announcements.TellAsync(Topics.Incidents, after.Camera, change);
    }

    // A doorbell that rings while the camera is offline is still an event.
    private async Task PhotographAsync(CameraConfig camera, Event visit, CancellationToken ct)
    {
        var request = new PictureRequest { Camera = camera.Name, Quality = camera.Snapshots.Quality };
        if (await BriefCall.OrNullAsync(options => decoder.GetPictureAsync(request, options), ct) is not { } picture)
            return;
        (visit.FrameWidth, visit.FrameHeight) = (picture.Width, picture.Height);
        try
        {
            var thumbnail = Jpeg.Edit(picture.Jpeg.Span, new() { SquareAround = visit.Best.Box, Height = ThumbnailHeight });
            await pictures.SaveAsync(visit, PictureKind.Thumbnail, thumbnail, ct);
            await pictures.SaveAsync(visit, PictureKind.Snapshot, picture.Jpeg.Memory, ct);
            visit.HasSnapshot = true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The database may be on another disk.
        }
    }
}
