using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Store.Events;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Tests.Api;

public sealed class EventEditTests : IAsyncLifetime
{
    // 23:30 on 3 July in New York.
    private static readonly long NightUs = Microseconds.FromUtc(new(2026, 7, 4, 3, 30, 0, TimeSpan.Zero));

    private GatewayHost gateway = null!;

    public async ValueTask InitializeAsync()
    {
        gateway = await GatewayHost.StartAsync(GatewayHost.Door + GatewayHost.Open);
        foreach (var (id, hours, seconds, score) in new[] { ("a", 0, 5, 0.9f), ("b", 0, 60, 0.7f), ("c", 12, 5, 0.8f) })
        {
            var startUs = NightUs + Microseconds.FromSeconds(hours * 3600);
            var evt = new Event { Id = id, Camera = "door", Label = "person", StartUs = startUs, TopScore = score };
            evt.EndUs = startUs + Microseconds.FromSeconds(seconds);
            evt.Zones.AddRange(id == "c" ? ["porch"] : []);
            await gateway.Get<EventArchive>().ImportAsync(evt, default);
            await gateway.Get<EventArchive>().ImportAsync(
                new Incident
                {
                    Id = $"i{id}",
                    Camera = "door",
                    StartUs = startUs,
                    EndUs = evt.EndUs,
                    Severity = Severity.Alert,
                    EventIds = { id },
                },
                default);
        }
    }

    [Fact]
    public async Task Filters_and_pages_find_what_frigates_would()
    {
        await SendAsync("POST /api/events/b/sub_label", """{"subLabel": "Ann's", "subLabelScore": 0.5}""");
        (string Query, string Ids)[] cases =
        [
            ("sub_labels=Ann's", "b"),
            ("sub_labels=None", "c a"),
            ("zones=None", "b a"),
            ("min_length=10", "b"),
            ("max_length=10&sort=score_desc", "a c"),
            ("sort=score_asc", "b c a"),
            ("limit=1&offset=2", "a"),
            ("event_id=c", "c"),
            ("time_range=22:00,06:00&timezone=America/New_York&offset=1", "a"),
            ("time_range=00:00,24:00", "c b a"),
            ("is_submitted=1", ""),
        ];

        foreach (var (query, ids) in cases)
            Assert.Equal((query, ids), (query, await IdsAsync($"/api/events?{query}")));
        Assert.Equal(
            ["2026-07-03 Ann's 1", "2026-07-03  1", "2026-07-04  1"],
            (await gateway.JsonAsync("/api/events/summary?timezone=America/New_York")).AsArray()
                .Select(row => $"{row!["day"]} {row["sub_label"]} {row["count"]}"));
    }

    [Fact]
    public async Task What_people_add_outlasts_the_trackers_next_word()
    {
        var (evt, incident) = ((await gateway.Get<EventStore>().FindAsync("a", default))!.Event,
            (await gateway.Get<IncidentStore>().FindAsync("ia", default))!);
        await SendAsync("POST /api/events/a/sub_label", """{"subLabel": "Ann", "subLabelScore": 0.5}""");
        await SendAsync("POST /api/events/a/description", """{"description": "A parcel"}""");
        await SendAsync("POST /api/reviews/viewed", """{"ids": ["ia", "ib"]}""");
        await SendAsync("DELETE /api/review/ib/viewed");

        await gateway.Get<EventWriter>().RecordAsync(
            new([new(evt) { Label = "cat" }], [new(incident) { Labels = { "cat" } }]), default);

        var item = await gateway.JsonAsync("/api/events/a");
        Assert.Equal(
            "cat Ann 0.5 A parcel",
            $"{item["label"]} {item["sub_label"]} {item["data"]!["sub_label_score"]} {item["data"]!["description"]}");
        Assert.Equal("ia", await IdsAsync("/api/review?reviewed=1"));
        Assert.Equal("Ann", $"{(await gateway.JsonAsync("/api/review/event/a"))["data"]!["sub_labels"]![0]}");
        Assert.Equal("""["Ann"]""", (await gateway.JsonAsync("/api/sub_labels")).ToJsonString());
        var day = (await gateway.JsonAsync("/api/review/summary"))["2026-07-04"]!;
        Assert.Equal((1, 3), ((int)day["reviewed_alert"]!, (int)day["total_alert"]!));
    }

    [Fact]
    public async Task Events_and_incidents_can_be_deleted_once_they_have_ended()
    {
        await gateway.Get<EventArchive>().ImportAsync(new Event { Id = "open", Camera = "door", Label = "cat" }, default);

        var refused = await SendAsync("DELETE /api/events/", """{"event_ids": ["c", "open"]}""");
        var many = await SendAsync("DELETE /api/events/", """{"event_ids": ["a", "x"]}""");
        await SendAsync("DELETE /api/events/b");
        await SendAsync("POST /api/reviews/delete", """{"ids": ["ia"]}""");

        Assert.Equal((409, "x"), ((int)refused["status"]!, $"{many["not_found_events"]![0]}"));
        Assert.Equal(("c open", "ic ib"), (await IdsAsync("/api/events"), await IdsAsync("/api/review")));
    }

    [Fact]
    public async Task A_manual_event_ends_by_its_duration_or_when_told()
    {
        var timed = $"{(await SendAsync("POST /api/events/door/bell/create", """{"sub_label": "front"}"""))["event_id"]}";
        var endless = $"{(await SendAsync("POST /api/events/door/bell/create", """{"duration": null}"""))["event_id"]}";

        await Eventually.TrueAsync(async () =>
        {
            gateway.Clock.Advance(TimeSpan.FromSeconds(20));
            return await IdsAsync("/api/events?in_progress=1") == endless;
        });
        var ended = await gateway.JsonAsync($"/api/events/{timed}");
        Assert.Equal(30, (double)ended["end_time"]! - (double)ended["start_time"]!, 0.001);
        Assert.Equal(
            "bell front api alert",
            $"{ended["label"]} {ended["sub_label"]} {ended["data"]!["type"]} {ended["data"]!["max_severity"]}");
        Assert.Equal(endless, await IdsAsync("/api/review?in_progress=1"));
        await SendAsync($"PUT /api/events/{endless}/end", "{}");
        Assert.Equal(("", ""), (await IdsAsync("/api/events?in_progress=1"), await IdsAsync("/api/review?in_progress=1")));
    }

    [Fact]
    public async Task Bad_requests_name_their_cause_and_change_nothing()
    {
        (string Request, string Body, int Status, string Cause)[] cases =
        [
            ("POST /api/events/attic/bell/create", "{}", 404, "no camera named 'attic'"),
            ("POST /api/events/door/a%0Ab/create", "{}", 400, "label must be one line"),
            ("POST /api/events/door/bell/create", """{"duration": -1}""", 400, "duration must be"),
            ("POST /api/events/door/bell/create", """{"duration": "soon"}""", 400, "Check duration"),
            ("POST /api/events/door/bell/create", """{"draw": {"boxes": [{"box": [1, 2]}]}}""", 400, "A box is"),
            ("POST /api/events/door/bell/create", "[", 400, "must be a JSON object"),
            ("POST /api/events/door/bell/create", new string(' ', 70_000), 413, "bytes at most"),
            ("PUT /api/events/a/end", "{}", 400, "not a manual one"),
            ("POST /api/events/x/sub_label", """{"subLabel": "Ann"}""", 404, "no event x"),
            ("POST /api/events/a/sub_label", """{"sub_label": "Ann"}""", 400, "must give subLabel"),
            ("POST /api/reviews/viewed", "{}", 400, "must give ids"),
            ("GET /api/events?time_range=late", "", 400, "time_range must be"),
            ("GET /api/events/summary?timezone=Mars", "", 400, "not a time zone"),
            ("PUT /api/camera/door/set/detect", """{"value": "maybe"}""", 400, "ON or OFF"),
            ("PUT /api/camera/door/set/birdseye", """{"value": "ON"}""", 400, "no such command"),
            ("PUT /api/camera/attic/set/detect", """{"value": "ON"}""", 404, "no camera named"),
            ("POST /api/notifications/channels/a/test", "", 503, "not running"),
        ];

        foreach (var (request, body, status, cause) in cases)
        {
            var problem = await SendAsync(request, body);
            Assert.Contains(cause, $"{problem["message"]}");
            Assert.Equal(status, (int)problem["status"]!);
        }

        Assert.Equal("c b a", await IdsAsync("/api/events?sub_labels=None"));
    }

    [Fact]
    public async Task The_websocket_tells_states_and_news_and_takes_commands()
    {
        using var socket = new ClientWebSocket();
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        await socket.ConnectAsync(new($"ws://{gateway.Http.BaseAddress!.Authority}/ws"), limit.Token);
        Task SayAsync(string text) =>
            socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, limit.Token);
        async Task<string> NextAsync(string topic)
        {
            for (var buffer = new byte[1 << 16]; ;)
            {
                var message = JsonNode.Parse(buffer.AsSpan(0, (await socket.ReceiveAsync(buffer, limit.Token)).Count))!;
                if ($"{message["topic"]}" == topic)
                    return $"{message["payload"]}";
            }
        }

        Assert.Equal("ON", await NextAsync("door/detect/state"));
        await SayAsync("not json");
        await SayAsync("""{"topic": "door/detect/set", "payload": "OFF"}""");
        Assert.Equal("OFF", await NextAsync("door/detect/state"));
        await SendAsync("PUT /api/notifications/armed", """{"value": false}""");
        Assert.Equal("OFF", await NextAsync("notifications/state"));
        await SendAsync("POST /api/events/door/bell/create");
        Assert.Equal("bell", $"{JsonNode.Parse(await NextAsync("reviews"))!["after"]!["data"]!["objects"]![0]}");
        await SayAsync("""{"topic": "onConnect", "payload": ""}""");
        Assert.False((bool)JsonNode.Parse(await NextAsync("camera_activity"))!["door"]!["config"]!["detect"]!);
        Assert.False(gateway.Get<LiveConfig>().Current.Cameras["door"].Detect.Enabled);
        Assert.Equal(0, (int)(await gateway.JsonAsync("/api/switches"))["cameras"]!["door"]!["detect"]!);
    }

    [Fact]
    public async Task The_openapi_document_has_every_route_and_no_loose_reference()
    {
        var text = await gateway.Http.GetStringAsync("/api/openapi.json");
        var document = JsonNode.Parse(text)!;
        var paths = document["paths"]!.AsObject();

        var routes = gateway.Get<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>()
            .Select(endpoint => endpoint.RoutePattern.RawText!.Replace("*", "").TrimEnd('/'));
        Assert.Equal(
            ["", "/assets/{name}", "/manifest.webmanifest", "/sw.js", "/vod-transcoded/vod/clip/{pass}/{file}"],
            routes.Except(paths.Select(path => path.Key)).Order());
        var ids = paths.SelectMany(path => path.Value!.AsObject()).Select(method => $"{method.Value!["operationId"]}").ToList();
        Assert.Equal(ids, ids.Distinct());
        Assert.All(
            text.Split("#/components/schemas/").Skip(1),
            rest => Assert.NotNull(document["components"]!["schemas"]![rest[..rest.IndexOf('"')]]));
        Assert.Equal("number", $"{document["components"]!["schemas"]!["EventItem"]!["properties"]!["start_time"]!["type"]}");
        Assert.Contains("time_range", paths["/api/events"]!["get"]!["parameters"]!.AsArray().Select(each => $"{each!["name"]}"));
    }

    public ValueTask DisposeAsync() => gateway.DisposeAsync();

    private async Task<string> IdsAsync(string path) =>
        string.Join(' ', (await gateway.JsonAsync(path)).AsArray().Select(item => item!["id"]));

    private async Task<JsonNode> SendAsync(string request, string body = "")
    {
        using var message = new HttpRequestMessage(new(request.Split(' ')[0]), request.Split(' ')[1]);
        message.Content = new StringContent(body);
        return JsonNode.Parse(await (await gateway.Http.SendAsync(message)).Content.ReadAsStringAsync())!;
    }
}
