using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using static Egret.Host.Tests.Playback.RecordedServer;

namespace Egret.Host.Tests.Playback;

[Collection<OnRecordedServer>]
public sealed class PlaybackApiTests(RecordedServer server)
{
    private const string EventClip = $"/api/events/{EventId}/clip.mp4";

    private HttpClient Http => server.Egret.Http;

    [Fact]
    public async Task An_events_clip_has_its_pre_and_post_capture() =>
        Assert.InRange((await server.PlayAsync(EventClip)).Frames.Count, 160, 162);

    [Theory]
    [InlineData("bytes=0-0", 0, 1)]
    [InlineData("bytes=100-4099", 100, 4100)]
    [InlineData("bytes=5000-", 5000, null)]
    [InlineData("bytes=0-9223372036854775807", 0, null)]
    [InlineData("bytes=-700", -700, null)]
    public async Task A_clip_is_served_in_ranges(string range, int from, int? to)
    {
        var whole = await Http.GetByteArrayAsync(EventClip);
        var (first, end) = (from < 0 ? whole.Length + from : from, to ?? whole.Length);

        var response = await SendAsync(HttpMethod.Get, ("Range", range));

        Assert.Equal(HttpStatusCode.PartialContent, response.StatusCode);
        Assert.Equal(new(first, end - 1, whole.Length), response.Content.Headers.ContentRange);
        Assert.Equal(whole[first..end], await response.Content.ReadAsByteArrayAsync());
    }

    [Fact]
    public async Task Conditions_on_a_range_are_honoured()
    {
        var head = await SendAsync(HttpMethod.Head);
        var (size, etag) = (head.Content.Headers.ContentLength, head.Headers.ETag!.Tag);

        Assert.Equal(416, (int)(await SendAsync(HttpMethod.Get, ("Range", $"bytes={size}-"))).StatusCode);
        Assert.Equal(304, (int)(await SendAsync(HttpMethod.Get, ("If-None-Match", etag))).StatusCode);
        Assert.Equal(206, (int)(await SendAsync(HttpMethod.Get, ("Range", "bytes=9-"), ("If-Range", etag))).StatusCode);
        Assert.Equal(
            size,
            (await SendAsync(HttpMethod.Get, ("Range", "bytes=9-"), ("If-Range", "\"old\""))).Content.Headers.ContentLength);
    }

    [Theory]
    [InlineData("/api/door/start/20/end/10/clip.mp4", 400, "before the start")]
    [InlineData("/vod/door/start/20/end/10/master.m3u8", 400, "before the start")]
    [InlineData("/api/door/recordings?after=20&before=10", 400, "before the start")]
    [InlineData("/api/door/start/NaN/end/10/clip.mp4", 400, "seconds since 1970")]
    [InlineData("/api/door/start/1748779200000/end/1748779300000/clip.mp4", 400, "seconds since 1970")]
    [InlineData("/api/door/start/0/end/1748779300/clip.mp4", 400, "maximum of 25 hours")]
    [InlineData("/api/door/recordings?after=0", 400, "maximum of 31 days")]
    [InlineData("/api/door/start/10/end/20/clip.mp4", 404, "no footage")]
    [InlineData("/vod/door/start/1748779272/end/1748779278/index.m3u8", 404, "no footage")]
    [InlineData("/api/nobody/start/10/end/20/clip.mp4", 404, "no camera")]
    [InlineData("/api/nobody/recordings/summary", 404, "no camera")]
    [InlineData("/api/..%2Frecordings%2Fdoor/recordings", 404, "no camera")]
    [InlineData("/vod/door/start/10/end/20/..%2F..%2Fegret.db", 404, "no part of this range")]
    [InlineData("/exports/..%2Fegret.mp4", 404, "no export")]
    [InlineData("/api/events/nothing/clip.mp4", 404, "no event")]
    [InlineData("/api/door/recordings/summary?timezone=Mars/Olympus", 400, "time zone")]
    [InlineData("/api/door/recordings/summary?timezone=Europe", 400, "time zone")]
    [InlineData("/vod/2025-13/01/12/door/utc/index.m3u8", 400, "month, day and hour")]
    [InlineData("/vod/2025-03/30/01/door/Europe,London/index.m3u8", 404, "skipped")]
    [InlineData("/api/door/recordings/1748779255/snapshot.gif", 400, "jpg or png")]
    public async Task Bad_input_is_refused_with_its_cause(string path, int status, string cause)
    {
        var response = await Http.GetAsync(path);

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Contains(cause, (string?)(await response.Content.ReadFromJsonAsync<JsonNode>())!["message"]);
    }

    [Theory]
    [InlineData("door", 83.3, "jpg", 320)]
    [InlineData("hevc", 60.1, "png", 160)]
    [InlineData("mjpeg", 59.9, "jpg", 160)]
    public async Task Any_moment_has_a_picture_at_its_recorded_size(string camera, double seconds, string format, int width)
    {
        var path = $"/api/{camera}/recordings/{Noon + seconds}/snapshot.{format}";

        var response = await Eventually.FindAsync(
            async () => await Http.GetAsync(path) is { IsSuccessStatusCode: true } ok ? ok : null);

        Assert.Equal($"{Noon + seconds}", response.Headers.GetValues("X-Frame-Time").Single());
        Assert.Equal(width, (await server.PlayAsync(path)).Frames.Single().Width);
    }

    [Fact]
    public async Task Recordings_and_gaps_account_for_every_second()
    {
        var range = $"?after={Noon + 50}&before={Noon + 108}";
        var recordings = (await server.Egret.GetJsonAsync($"/api/door/recordings{range}")).AsArray();
        var gaps = (await server.Egret.GetJsonAsync($"/api/door/recordings/gaps{range}")).AsArray();

        Assert.Equal(["stream_stalled", "camera_unreachable"], gaps.Select(gap => (string?)gap!["cause"]));
        Assert.Equal(
            [(50, 60), (60, 70), (70, 80), (80, 88), (88, 100), (100, 108)],
            recordings.Concat(gaps)
                .Select(span => ((double)span!["start_time"]! - Noon, (double)span["end_time"]! - Noon)).Order());
    }

    [Fact]
    public async Task When_summer_time_ends_the_day_has_25_hours_and_two_called_01()
    {
        var day = (await server.Egret.GetJsonAsync("/api/london/recordings/summary?timezone=Europe/London")).AsArray().Single()!;

        Assert.Equal("2025-10-26", (string?)day["day"]);
        Assert.Equal(25 * 3600, (double)day["end_time"]! - (double)day["start_time"]!);
        Assert.Equal(
            [("01", SummerEnds, 8), ("01", SummerEnds - 3600, 4)],
            day["hours"]!.AsArray().Select(hour => ((string)hour!["hour"]!, (long)hour["start_time"]!, (int)hour["duration"]!)));
    }

    [Fact]
    public async Task The_summary_counts_events_in_zones_that_are_off_the_hour()
    {
        var hour = (await server.Egret.GetJsonAsync("/api/door/recordings/summary?timezone=Asia/Kathmandu"))[0]!["hours"]![0]!;

        Assert.Equal(("17", 1, 36), ((string)hour["hour"]!, (int)hour["events"]!, (int)hour["duration"]!));
    }

    [Theory]
    [InlineData(SummerEnds - 3600, 40)]
    [InlineData(SummerEnds, 80)]
    public async Task Each_of_the_repeated_hours_can_be_exported_renamed_and_deleted(long start, int frames)
    {
        const string Name = "../<b>\"Ünë\"</b>";
        var begun = await Http.PostAsJsonAsync(
            $"/api/export/london/start/{start}/end/{start + 3600}", new { playback = "realtime" });
        var id = (string)(await begun.Content.ReadFromJsonAsync<JsonNode>())!["export_id"]!;
        (await Http.PatchAsJsonAsync($"/api/export/{id}/rename", new { name = Name })).EnsureSuccessStatusCode();
        await Eventually.TrueAsync(async () => !(bool)(await server.Egret.GetJsonAsync($"/api/exports/{id}"))["in_progress"]!);

        var export = (await server.Egret.GetJsonAsync("/api/exports")).AsArray().Single()!;
        Assert.Equal(Name, (string?)export["name"]);
        Assert.Equal(frames, (await server.PlayAsync((string)export["video_path"]!)).Frames.Count);

        (await Http.DeleteAsync($"/api/export/{id}")).EnsureSuccessStatusCode();
        Assert.Empty(Directory.GetFiles(Path.Combine(server.Egret.Data, "exports")));
    }

    [Fact]
    public async Task Keeping_an_event_leaves_a_mark_beside_the_files()
    {
        var mark = Path.Combine(server.Egret.Data, $"recordings/keep.marks/{EventId}.json");
        async Task<bool> KeptAsync() => (bool)(await server.Egret.GetJsonAsync($"/api/events/{EventId}"))["retain_indefinitely"]!;

        await Http.PostAsync($"/api/events/{EventId}/retain", null);
        Assert.Equal((true, true), (await KeptAsync(), File.Exists(mark)));
        await Http.DeleteAsync($"/api/events/{EventId}/retain");
        Assert.Equal((false, false), (await KeptAsync(), File.Exists(mark)));
        Assert.Equal(HttpStatusCode.NotFound, (await Http.DeleteAsync("/api/events/nothing/retain")).StatusCode);
    }

    private Task<HttpResponseMessage> SendAsync(HttpMethod method, params (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(method, EventClip);
        foreach (var (name, value) in headers)
            request.Headers.Add(name, value);
        return Http.SendAsync(request);
    }
}
