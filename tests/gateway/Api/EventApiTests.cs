using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Events;
using Egret.Imaging;
using Egret.Store.Events;
using SkiaSharp;

namespace Egret.Gateway.Tests.Api;

public sealed class EventApiTests : IAsyncLifetime
{
    private const string PersonId = "100.5-person";

    private GatewayHost gateway = null!;

    public async ValueTask InitializeAsync()
    {
        gateway = await GatewayHost.StartAsync(GatewayHost.Door + GatewayHost.Open);
        var person = new Event
        {
            Id = PersonId,
            Camera = "door",
            Label = "person",
            StartUs = 100_500_000,
            EndUs = 110_000_000,
            TopScore = 0.9f,
            Zones = { "porch" },
            Best = new() { Score = 0.8f, Box = new() { Left = 0.25f, Top = 0.5f, Right = 0.5f, Bottom = 0.9f } },
            HasClip = true,
            HasSnapshot = true,
            FrameWidth = 640,
            FrameHeight = 360,
            Severity = Severity.Alert,
        };
        await gateway.Get<EventArchive>().ImportAsync(person, default);
        await gateway.Get<EventArchive>()
            .ImportAsync(new Event { Id = "200.0-catcat", Camera = "yard", Label = "cat", StartUs = 200_000_000 }, default);
        await gateway.Get<EventArchive>().ImportAsync(person, PictureKind.Snapshot, Black(640, 360), default);
        await gateway.Get<EventArchive>().ImportAsync(person, PictureKind.Thumbnail, Black(175, 175), default);
    }

    [Fact]
    public async Task An_event_has_frigates_shape()
    {
        var expected = JsonNode.Parse("""
            {"id":"100.5-person","camera":"door","label":"person","sub_label":null,"zones":["porch"],
             "start_time":100.5,"end_time":110,"has_clip":true,"has_snapshot":true,"retain_indefinitely":false,
             "plus_id":null,"false_positive":false,"top_score":null,"box":null,
             "data":{"type":"object","score":0.8,"top_score":0.9,"box":[0.25,0.5,0.25,0.4],"region":null,
                     "attributes":[],"max_severity":"alert"}}
            """)!;

        Assert.Equal(expected.ToJsonString(), (await gateway.JsonAsync($"/api/events/{PersonId}")).ToJsonString());
    }

    [Fact]
    public async Task Filters_read_as_clients_write_them()
    {
        (string Query, string Labels)[] cases =
        [
            ("", "cat person"),
            ("cameras=all&labels=&favorites=0", "cat person"),
            ("cameras=door,%20attic", "person"),
            ("label=cat", "cat"),
            ("zones=porch&has_clip=True&has_snapshot=1&min_score=0.9", "person"),
            ("after=100.5", "cat"),
            ("before=200", "person"),
            ("in_progress=1", "cat"),
            ("sort=date_asc&limit=1", "person"),
            ("favorites=1", ""),
            ("sub_labels=bob", ""),
        ];

        foreach (var (query, labels) in cases)
        {
            Assert.Equal(
                labels, string.Join(' ', (await gateway.JsonAsync($"/api/events?{query}")).AsArray().Select(e => e!["label"])));
        }
    }

    [Fact]
    public async Task Bad_requests_name_their_cause()
    {
        (string Path, int Status, string Cause)[] cases =
        [
            ("/api/events?limit=10001", 400, "limit must be a whole number from 0 to 10000"),
            ("/api/events?after=NaN", 400, "after must be seconds since 1970"),
            ("/api/events?after=2&before=1", 400, "earlier than after"),
            ("/api/events?has_clip=maybe", 400, "has_clip must be 0 or 1"),
            ("/api/review?severity=high", 400, "alert or detection"),
            ("/api/events/..%2Fegret.db/snapshot.jpg", 404, "There is no event"),
            ("/api/events/200.0-catcat/snapshot.jpg", 404, "has no snapshot"),
            ("/api/attic/latest.jpg", 404, "no camera named 'attic'"),
            ("/api/door/latest.jpg?h=0", 400, "h must be"),
            ("/api/door/latest.jpg?bbox=1", 503, "not running"),
            ("/api/door/live", 400, "websocket"),
        ];

        foreach (var (path, status, cause) in cases)
        {
            var problem = await gateway.JsonAsync(path);
            Assert.Contains(cause, (string)problem["message"]!);
            Assert.Equal((status, false), ((int)problem["status"]!, (bool)problem["success"]!));
        }
    }

    [Theory]
    [InlineData("snapshot.jpg", 640, 360, true)]
    [InlineData("snapshot.jpg?bbox=0&h=180", 320, 180, false)]
    [InlineData("snapshot.jpg?bbox=0&timestamp=1&height=2000", 640, 360, true)]
    [InlineData("snapshot.jpg?bbox=0&crop=1", 200, 200, false)]
    [InlineData("thumbnail.jpg", 175, 175, false)]
    public async Task Pictures_follow_their_options(string file, int width, int height, bool drawnOn)
    {
        using var picture = SKBitmap.Decode(await gateway.Http.GetByteArrayAsync($"/api/events/{PersonId}/{file}"));

        Assert.Equal((width, height, drawnOn), (picture.Width, picture.Height, picture.Pixels.Any(pixel => pixel.Green > 64)));
    }

    [Fact]
    public async Task Review_lists_incidents_that_were_going_on_after_a_time()
    {
        Incident[] incidents =
        [
            new() { Id = "over", StartUs = 1_000_000, EndUs = 2_000_000, Severity = Severity.Alert },
            new() { Id = "on", StartUs = 1_500_000, Severity = Severity.Alert, EventIds = { PersonId }, Labels = { "person" } },
        ];
        await gateway.Get<EventArchive>().ImportAsync([], incidents, default);

        var item = Assert.Single((await gateway.JsonAsync("/api/review?severity=alert&after=3")).AsArray())!;

        Assert.Equal(
            """{"detections":["100.5-person"],"objects":["person"],"sub_labels":[],"zones":[],"audio":[]}""",
            item["data"]!.ToJsonString());
        Assert.Equal(
            (1.5, null, false), ((double)item["start_time"]!, (double?)item["end_time"], (bool)item["has_been_reviewed"]!));
        Assert.Equal(200, await gateway.StatusAsync($"GET {item["thumb_path"]}"));
    }

    public ValueTask DisposeAsync() => gateway.DisposeAsync();

    private static byte[] Black(int width, int height) => Jpeg.FromRgbx(new byte[width * height * 4], width, height, new());
}
