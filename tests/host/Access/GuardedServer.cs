using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Events;
using Egret.Store.Events;
using Egret.Testing.Archive;

namespace Egret.Host.Tests.Access;

/// <summary>All that Egret holds of one camera.</summary>
public sealed record Holdings(string Camera, string Label, string Zone, string EventId, string IncidentId)
{
    public string ExportId { get; set; } = "";

    /// <summary>Text that would give any of it away.</summary>
    public string[] Words => [Camera, Label, Zone, EventId, IncidentId, ExportId];
}

/// <summary>A running Egret with two cameras, each live and with a past, and a viewer who may see one of them.</summary>
public sealed class GuardedServer : IAsyncLifetime, IDisposable
{
    public const string Password = "correct-horse-battery";
    public const long Start = (TestRecorder.Noon / Microseconds.PerSecond) + 50;

    private readonly TempFolder folder = new();

    public Holdings Own { get; } = new("porch", "person", "steps", "1748779251.0-0wnevt", "1748779251.0-0wninc");

    public Holdings Hidden { get; } = new("vault", "giraffe", "strongroom", "1748779251.0-h1devt", "1748779251.0-h1dinc");

    public EgretServer Egret { get; private set; } = null!;

    public int RtspPort { get; } = Loopback.FreePort();

    public HttpClient Stranger { get; private set; } = null!;

    public HttpClient Viewer { get; private set; } = null!;

    public static string BasicOf(string user, string password = Password) =>
        $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"))}";

    public async ValueTask InitializeAsync()
    {
        var (clip, live) = (await TestClip.MakeAsync(), await PatternVideo.MakeAsync(folder, "h264", "160x120"));
        await ChildProcess.RunAsync("ffmpeg", "-v", "error", "-i", live, "-frames:v", "1", folder.PathOf("still.jpg"));
        using (var recorder = new TestRecorder(folder.PathOf("data")))
        {
            foreach (var each in (Holdings[])[Own, Hidden])
                await StockAsync(recorder, clip, each);
        }

        string CameraOf(Holdings each) => $$"""
              {{each.Camera}}:
                ffmpeg: {inputs: [{path: '{{live}}'}]}
                objects: {track: [{{each.Label}}]}
                zones: { {{each.Zone}}: {coordinates: '0,0,1,0,1,1'} }
            """;
        Egret = await EgretServer.StartAsync(
            $$"""
            restream: {listen: {{RtspPort}}}
            detect: {enabled: false}
            camera_groups: {both: {cameras: [{{Own.Camera}}, {{Hidden.Camera}}]} }
            cameras:
            {{CameraOf(Own)}}
            {{CameraOf(Hidden)}}
            """,
            folder.PathOf("data"));
        await Egret.SignInAsync();
        await AddViewerAsync("ann");
        (Stranger, Viewer) = (ClientFor(null), ClientFor(BasicOf("ann")));
        foreach (var each in (Holdings[])[Own, Hidden])
            each.ExportId = await ExportAsync(each.Camera);
    }

    public async Task AddViewerAsync(string username) => (await Egret.Http.PostAsJsonAsync(
        "/api/users", new { username, password = Password, cameras = new[] { Own.Camera } })).EnsureSuccessStatusCode();

    public HttpClient ClientFor(string? authorization)
    {
        var client = new HttpClient(new SocketsHttpHandler { UseCookies = false, AllowAutoRedirect = false })
        {
            BaseAddress = Egret.Http.BaseAddress,
        };
        if (authorization is not null)
            client.DefaultRequestHeaders.Add("Authorization", authorization);
        return client;
    }

    public ValueTask DisposeAsync()
    {
        Dispose();
        return ValueTask.CompletedTask;
    }

    public void Dispose()
    {
        Stranger?.Dispose();
        Viewer?.Dispose();
        Egret?.Dispose();
        Egret = null!;
        if (Directory.Exists(folder.Root))
            folder.Dispose();
    }

    private async Task StockAsync(TestRecorder recorder, TestClip clip, Holdings each)
    {
        recorder.Record(clip, TestRecorder.At(50), 4, each.Camera);
        var evt = new Event
        {
            Id = each.EventId,
            Camera = each.Camera,
            Label = each.Label,
            SubLabel = $"{each.Label} one",
            Zones = { each.Zone },
            StartUs = TestRecorder.At(51),
            EndUs = TestRecorder.At(53),
            HasClip = true,
            HasSnapshot = true,
        };
        var jpeg = await File.ReadAllBytesAsync(folder.PathOf("still.jpg"));
        foreach (var kind in Enum.GetValues<PictureKind>())
            await recorder.Get<EventArchive>().ImportAsync(evt, kind, jpeg, default);
        await recorder.Get<EventArchive>().ImportAsync(evt, default);
        await recorder.Get<EventArchive>().SetKeepAsync(evt.Id, true, default);
        await recorder.Get<EventArchive>().ImportAsync(
            new Incident
            {
                Id = each.IncidentId,
                Camera = each.Camera,
                StartUs = evt.StartUs,
                EndUs = evt.EndUs,
                Severity = Severity.Alert,
                EventIds = { evt.Id },
                Labels = { each.Label },
                Zones = { each.Zone },
            },
            default);
    }

    private async Task<string> ExportAsync(string camera)
    {
        await Eventually.TrueAsync(async () =>
            (await Egret.GetJsonAsync($"/api/{camera}/recordings?after={Start}&before={Start + 4}")).AsArray().Count > 0);
        var begun = await Egret.Http.PostAsync($"/api/export/{camera}/start/{Start}/end/{Start + 4}", null);
        var id = (string)(await begun.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!["export_id"]!;
        await Eventually.TrueAsync(async () => !(bool)(await Egret.GetJsonAsync($"/api/exports/{id}"))["in_progress"]!);
        return id;
    }
}

[CollectionDefinition, Slow]
public sealed class OnGuardedServer : ICollectionFixture<GuardedServer>;
