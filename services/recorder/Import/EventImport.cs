using System.Buffers.Text;
using Egret.Contracts;
using Egret.Events;
using Egret.Imaging;
using Egret.Media.Video;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Store.Events;

namespace Egret.Recorder.Import;

/// <summary>
/// Brings over review items, and events with their pictures and keep marks. They keep their ids, so none is doubled.
/// </summary>
internal sealed class EventImport(
    FrigateFolder source, FrigateDatabase database, EventStore eventStore, IncidentStore incidentStore, EventArchive archive,
    KeepMarks marks, TextWriter output)
{
    private const int LargestPictureBytes = 64 << 20;
    private const int Quality = 85;

    private readonly Dictionary<string, Severity> severities = [];
    private readonly Dictionary<string, (int Width, int Height)> detectSizes = [];

    public ImportCounts Incidents { get; } = new("Review items", output);

    public ImportCounts Events { get; } = new("Events", output);

    public ImportCounts Pictures { get; } = new("Pictures", output);

    /// <summary>When there were alerts and detections, which decides how long the footage is kept.</summary>
    public ImportedActivity Activity { get; } = new();

    public async Task RunAsync(CancellationToken ct)
    {
        // 0.16 moved the mark to a table of its own, with a row for each user.
        var seen = database.Has("userreviewstatus")
            ? database.Rows("SELECT review_segment_id FROM userreviewstatus WHERE has_been_reviewed")
                .Select(row => row.Text("review_segment_id")).ToHashSet()
            : [];
        List<Incident> reviews = [];
        foreach (var row in database.Has("reviewsegment") ? database.Rows("SELECT * FROM reviewsegment") : [])
        {
            if (FrigateItems.IncidentOf(row) is not { } incident)
            {
                Incidents.LeaveOut($"review item '{row.Text("id")}'", "has no id, camera or time that can be used");
                continue;
            }

            incident.Reviewed |= seen.Contains(incident.Id);
            foreach (var id in incident.EventIds)
                severities[id] = (Severity)Math.Max((int)incident.Severity, (int)severities.GetValueOrDefault(id));
            Activity.Note(incident.Camera, incident.StartUs, incident.EndUs, incident.Severity);
            reviews.Add(incident);
        }

        foreach (var row in database.Rows("SELECT * FROM event"))
            await ImportEventAsync(row, ct);
        foreach (var incident in reviews)
            await ImportIncidentAsync(incident, ct);
    }

    private async Task ImportIncidentAsync(Incident incident, CancellationToken ct)
    {
        // One that was open at an earlier import has another end by now.
        if (await incidentStore.FindAsync(incident.Id, ct) is { } known && known.EndUs == incident.EndUs)
        {
            Incidents.Present++;
            return;
        }

        await archive.ImportAsync(incident, ct);
        Incidents.Imported++;
    }

    private async Task ImportEventAsync(FrigateRow row, CancellationToken ct)
    {
        var isReviewed = severities.TryGetValue(row.Text("id"), out var severity);
        if (FrigateItems.EventOf(row, isReviewed ? severity : null) is not { } evt)
        {
            Events.LeaveOut($"event '{row.Text("id")}'", "has no id, camera or time that can be used");
            return;
        }

        if (!isReviewed && evt.HasClip)
            Activity.Note(evt.Camera, evt.StartUs, evt.EndUs, evt.Severity);
        var known = await eventStore.FindAsync(evt.Id, ct);
        // If Egret ran between two imports, it has noted that the footage was not there.
        var isPresent = known?.Event.EndUs == evt.EndUs && (known.Event.HasClip || !evt.HasClip);
        if (isPresent)
        {
            Events.Present++;
        }
        else
        {
            await IllustrateAsync(evt, row, ct);
            await archive.ImportAsync(evt, ct);
            Events.Imported++;
        }

        if (row.Number("retain_indefinitely") > 0 && !(isPresent && known!.Keep))
        {
            marks.Save(EventFootage.Of(evt, new()));
            await archive.SetKeepAsync(evt.Id, true, ct);
        }
    }

    private async Task IllustrateAsync(Event evt, FrigateRow row, CancellationToken ct)
    {
        (int Width, int Height)? size = null;
        var snapshot = source.SnapshotsOf(evt.Camera, evt.Id).Select(Read).FirstOrDefault(jpeg => jpeg is not null);
        if (snapshot is not null)
        {
            await archive.ImportAsync(evt, PictureKind.Snapshot, snapshot, ct);
            size = detectSizes[evt.Camera] = JpegSegments.SizeOf(snapshot)!.Value;
            evt.HasSnapshot = true;
            Pictures.Imported++;
        }
        else if (detectSizes.TryGetValue(evt.Camera, out var usual))
        {
            size = usual;
        }

        // Frigate's own, where the config is silent and the stream cannot be asked.
        (evt.FrameWidth, evt.FrameHeight) = size ?? (1280, 720);
        (evt.Best.Box, evt.Best.Region) = (FrigateItems.BoxOf(row, "box", size), FrigateItems.BoxOf(row, "region", size));
        evt.Latest = evt.Best;

        var stored = row.Text("thumbnail");
        var thumbnail = (stored != "" && Base64.IsValid(stored) ? AsJpeg(Convert.FromBase64String(stored)) : null)
            ?? Read(source.ThumbnailOf(evt.Camera, evt.Id));
        if (thumbnail is null)
            return;
        await archive.ImportAsync(evt, PictureKind.Thumbnail, thumbnail, ct);
        Pictures.Imported++;
    }

    /// <summary>Null if there is none, as for an event whose pictures have expired.</summary>
    private byte[]? Read(string path)
    {
        try
        {
            if (new FileInfo(path) is not { Exists: true } file)
                return null;
            if (file.Length is > 0 and <= LargestPictureBytes && AsJpeg(File.ReadAllBytes(path)) is { } jpeg)
                return jpeg;
            Pictures.LeaveOut(path, "is not a picture, or is damaged");
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            Pictures.LeaveOut(path, "cannot be read");
        }

        return null;
    }

    private static byte[]? AsJpeg(byte[] picture)
    {
        try
        {
            return JpegSegments.SizeOf(picture) is ( > 0, > 0) ? picture : Jpeg.Edit(picture, new() { Quality = Quality });
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
