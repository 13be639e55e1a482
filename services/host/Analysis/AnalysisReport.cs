using System.Diagnostics;
using Egret.Contracts;
using Egret.Events;
using Egret.Platform;
using Egret.Recorder;
using Egret.Store.Events;
using Egret.Vision;
using static System.FormattableString;

namespace Egret.Host.Analysis;

/// <summary>What <c>egret analyze</c> writes.</summary>
internal sealed class AnalysisReport(VideoInfo video, string videoPath, string? motPath, string? eventsPath) : IDisposable
{
    private readonly TextWriter mot = Create(motPath, videoPath);
    private readonly TextWriter eventLines = Create(eventsPath, videoPath);
    private readonly Stopwatch spent = Stopwatch.StartNew();
    private readonly Dictionary<string, int> trackNumbers = [];
    private readonly List<Event> events = [];

    // Packets come in decoding order; a frame's number is how many are shown no later than it.
    private readonly PriorityQueue<long, long> unshown = new();
    private (int Width, int Height) size = (video.Width, video.Height);
    private long frameNumber;
    private long analysed;
    private int alerts;

    public long Inferences { get; set; }

    public void OnMedia(MediaItem item)
    {
        if (item.Format is { } format)
            size = (format.Width, format.Height);
        if (item.Packet is { Audio: false } packet)
            unshown.Enqueue(packet.TimeUs, packet.TimeUs);
    }

    public void OnScene(Scene scene)
    {
        analysed++;
        for (; unshown.TryPeek(out var timeUs, out _) && timeUs <= scene.TimeUs; frameNumber++)
            unshown.Dequeue();
        foreach (var seen in scene.Objects)
        {
            trackNumbers.TryAdd(seen.EventId, trackNumbers.Count + 1);
            var box = Rect.From(seen.Box).Scale(size.Width, size.Height);
            var place = Invariant($"{box.Left:F1},{box.Top:F1},{box.Width:F1},{box.Height:F1}");
            mot.WriteLine(Invariant($"{frameNumber},{trackNumbers[seen.EventId]},{place},{seen.Score:F3},-1,-1,-1"));
        }
    }

    public void OnChanges(Changes changes)
    {
        alerts += changes.Incidents.Count(change => change is { Kind: ChangeKind.End, After.Severity: Severity.Alert });
        foreach (var change in changes.Events.Where(change => change.Kind == ChangeKind.End))
        {
            events.Add(change.After);
            var line = EventJson.From(new Event(change.After) { HasClip = false, HasSnapshot = false });
            if (motPath is not null && trackNumbers.TryGetValue(change.After.Id, out var number))
                line["mot_id"] = number;
            eventLines.WriteLine(line.ToJsonString());
        }
    }

    public void Summarise(TextWriter output)
    {
        foreach (var evt in events.OrderBy(evt => evt.StartUs))
        {
            var span = Invariant($"{Microseconds.ToSeconds(evt.StartUs),7:F1} to {Microseconds.ToSeconds(evt.EndUs),7:F1} s");
            var zones = string.Join(", ", evt.Zones);
            output.WriteLine(Invariant($"{span}  {evt.Label,-10} {evt.TopScore:F2}  {zones}").TrimEnd());
        }

        var seconds = spent.Elapsed.TotalSeconds;
        output.WriteLine(Invariant($"Events: {events.Count}. Alerts: {alerts}. Frames analysed: {analysed}, in {seconds:F1} s."));
        output.WriteLine(Invariant($"Inferences: {Inferences}."));
    }

    public void Dispose()
    {
        mot.Dispose();
        eventLines.Dispose();
    }

    private static TextWriter Create(string? path, string videoPath)
    {
        try
        {
            if (path is not null && Path.GetFullPath(path) == Path.GetFullPath(videoPath))
                throw new IOException("it is the video itself");
            return path is null ? TextWriter.Null : new StreamWriter(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UserErrorException($"{path} cannot be written: {error.Message.TrimEnd('.')}. Choose another file.");
        }
    }
}
