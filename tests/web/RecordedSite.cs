using Egret.Contracts;
using Egret.Events;
using Egret.Store.ObservationLog;
using Egret.Testing.Archive;

namespace Egret.Web.Tests;

/// <summary>
/// An Egret with a past, which begins on the hour. The door has 10 minutes of footage with a gap from second 100 to 130, and
/// motion at the top left from second 200 to 208. The yard has footage from second 20 on, and a hundred cats.
/// </summary>
public sealed class RecordedSite : IAsyncLifetime
{
    public const int Cats = 100;

    private readonly TempFolder data = new();

    public long Start { get; } = ((DateTimeOffset.UtcNow.ToUnixTimeSeconds() / 3600) - 2) * 3600;

    public EgretServer Egret { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        await RecordAsync();
        Egret = await EgretServer.StartAsync(
            $$"""
            restream: {enabled: false}
            objects: {track: [person, cat]}
            cameras:
              door:
                enabled: false
                ffmpeg: {inputs: [{path: "rtsp://127.0.0.1:1/door"}]}
                zones:
                  porch: {coordinates: "0,0,1,0,1,1"}
              yard:
                ffmpeg: {inputs: [{path: "rtsp://127.0.0.1:{{Loopback.FreePort()}}/yard"}]}
            """,
            data.Root);
        await Egret.SignInAsync();
    }

    internal async Task<Browser> OpenAsync(string route, int width = 1280, int height = 720)
    {
        var browser = await Browser.OpenAsync(Egret, width, height, "Asia/Kolkata", $"/#/{route}");
        await browser.SignInAsync(await Egret.PasswordAsync());
        return browser;
    }

    /// <summary>What a datetime-local input in that browser holds for a second of the site's past.</summary>
    public string LocalField(int second) =>
        Browser.FieldOf(DateTimeOffset.FromUnixTimeSeconds(Start + second).ToOffset(new(5, 30, 0)));

    public ValueTask DisposeAsync()
    {
        Egret?.Dispose();
        data.Dispose();
        return ValueTask.CompletedTask;
    }

    private long At(int second) => (Start + second) * Microseconds.PerSecond;

    private async Task RecordAsync()
    {
        var clip = await TestClip.MakeAsync(sound: true);
        using var recorder = new TestRecorder(data.Root, nowUs: At(0), more: services => services.AddObservationLog());
        recorder.Record(clip, At(0), seconds: 100, then: GapCause.PasswordRefused);
        recorder.Record(clip, At(130), seconds: 470);
        recorder.Record(clip, At(20), seconds: 580, "yard");
        await File.AppendAllTextAsync(
            data.PathOf($"recordings/door/{Microseconds.ToUtc(At(0)):yyyy-MM-dd'/'HH}/journal.jsonl"),
            $$$"""{"activity":{"start_us":{{{At(180)}}},"analysed":-1,"motion":{{{255 << 20}}}}}""" + "\n");
        await recorder.IndexAsync();
        var patches = Enumerable.Range(20, 8)
            .SelectMany(second => ObservationLogPage.Pack(second, new() { Right = 0.3f, Bottom = 0.3f }));
        await recorder.Get<ObservationLogStore>().SaveAsync([new("door", At(180), -1, [.. patches], null)], default);

        // Ten at a time share a start, so that pages end among equals.
        for (var cat = 0; cat < Cats; cat++)
            await SaveAsync($"cat{cat}", "yard", 30 + (cat / 10), Severity.Detection, [NewEvent($"cat{cat}", "yard", "cat", 30)]);
        var parked = NewEvent("car", "door", "car", 200);
        parked.EndUs = At(305);
        await SaveAsync("arrival", "door", 200, Severity.Alert, [NewEvent("driver", "door", "person", 200), parked], "porch");
        await SaveAsync("departure", "door", 300, Severity.Alert, [parked]);

        Event NewEvent(string id, string camera, string label, int second) =>
            new() { Id = id, Camera = camera, Label = label, StartUs = At(second), EndUs = At(second + 8), HasClip = true };

        async Task SaveAsync(string id, string camera, int second, Severity severity, Event[] events, params string[] zones)
        {
            foreach (var evt in events)
                await recorder.Get<EventArchive>().ImportAsync(evt, default);
            var incident = new Incident
            {
                Id = id,
                Camera = camera,
                StartUs = At(second),
                EndUs = At(second + 8),
                Severity = severity,
                EventIds = { events.Select(evt => evt.Id) },
                Labels = { events.Select(evt => evt.Label) },
                Zones = { zones },
            };
            await recorder.Get<EventArchive>().ImportAsync(incident, default);
        }
    }
}
