using System.Globalization;
using System.Net;
using static Egret.Host.Tests.Playback.RecordedServer;

namespace Egret.Host.Tests.Playback;

[Collection<OnRecordedServer>]
public sealed class VodTests(RecordedServer server)
{
    private static readonly string Door = $"/vod/door/start/{Noon}/end/{Noon + 200}/";

    private HttpClient Http => server.Egret.Http;

    [Fact]
    public async Task Ffmpeg_plays_every_frame_across_files_gaps_and_changes_of_resolution()
    {
        var played = await server.PlayAsync(Door + "master.m3u8");

        Assert.Equal(
            Enumerable.Range(0, 360).Select(i => i is >= 200 and < 280 ? 320 : 160), played.Frames.Select(frame => frame.Width));
        Assert.Equal(
            Enumerable.Range(0, 360),
            played.Frames.Select(frame => (int)Math.Round((frame.Seconds - played.Frames[0].Seconds) * 10)));
        Assert.Equal(played.Frames[^1].Seconds, played.SoundSeconds[^1], 0.5);

        // The larger footage was recorded without sound.
        Assert.All(
            played.SoundSeconds.Zip(played.SoundSeconds.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0, 0.13));
    }

    [Theory]
    [InlineData("/vod/2025-06/01/12/hevc/utc/index.m3u8", 200)]
    [InlineData("/vod/2025-06/01/08/mjpeg/America,New_York/master.m3u8", 200)]
    [InlineData("/vod/2025-06/01/13/hevc/master.m3u8", 200)]
    [InlineData("/vod/2025-10/26/01/london/Europe,London/index.m3u8", 120)]
    [InlineData("/vod/2025-10/26/01/london/utc/index.m3u8", 80)]
    [InlineData($"/vod/event/{EventId}/master.m3u8?padding=0", 60)]
    public async Task Each_form_of_the_route_plays(string path, int frames) =>
        Assert.InRange((await server.PlayAsync(path)).Frames.Count, frames, frames + 2);

    [Fact]
    public async Task An_events_bare_route_leads_to_its_playlist() =>
        Assert.Contains("RESOLUTION=160x120,CODECS=\"avc1.", await Http.GetStringAsync($"/vod/event/{EventId}"));

    [Fact]
    public async Task Segments_last_2_to_6_seconds_mark_each_gap_and_carry_the_query()
    {
        var lines = (await Http.GetStringAsync(Door + "index.m3u8?authSig=a%20b")).Split(
            '\n', StringSplitOptions.RemoveEmptyEntries);

        var seconds = lines.Where(line => line.StartsWith("#EXTINF:", StringComparison.Ordinal))
            .Select(line => double.Parse(line[8..^1], CultureInfo.InvariantCulture)).ToList();
        Assert.All(seconds, length => Assert.InRange(length, 2, 6));
        Assert.Equal(36, seconds.Sum(), 0.001);
        Assert.Equal(2, lines.Count(line => line == "#EXT-X-DISCONTINUITY"));
        Assert.Contains("#EXT-X-PROGRAM-DATE-TIME:2025-06-01T12:01:20.000Z", lines);
        Assert.All(lines.Where(line => line[0] != '#' || line.Contains("URI")), line => Assert.Contains("?authSig=a%20b", line));
    }

    [Fact]
    public async Task A_segment_of_one_range_cannot_be_had_through_another()
    {
        var last = (await Http.GetStringAsync(Door + "index.m3u8"))
            .Split('\n').Last(line => line.EndsWith(".m4s", StringComparison.Ordinal));

        Assert.Equal(HttpStatusCode.OK, (await Http.GetAsync(Door + last)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await Http.GetAsync($"/vod/event/{EventId}/{last}")).StatusCode);
    }
}
