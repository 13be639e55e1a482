using Egret.Platform;
using Egret.TranscodeProxy.Playlists;
using Egret.TranscodeProxy.Upstream;

namespace Egret.TranscodeProxy.Tests;

public sealed class PlaylistTests
{
    private static readonly VodPath Playlist = VodPath.Of("event/1.5-abc/index.m3u8", "authSig=a%2Fb");

    [Fact]
    public void A_master_describes_the_rendition_and_links_back_to_the_proxy()
    {
        var rewritten = Rewrite(
            """
            #EXTM3U
            #EXT-X-STREAM-INF:BANDWIDTH=8000000,RESOLUTION=3840x2160,FRAME-RATE=15.000,CODECS="hvc1.1.6.L150.90,mp4a.40.2"
            http://frigate.test/base/vod/event/1.5-abc/index-v1-a1.m3u8

            #EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=9000,URI="iframes-v1.m3u8"
            """,
            maxHeight: 1080);

        Assert.Equal(
            """
            #EXTM3U
            #EXT-X-STREAM-INF:BANDWIDTH=6378000,RESOLUTION=1920x1080,CODECS="avc1.64002a,mp4a.40.2"
            index-v1-a1.m3u8?authSig=a%2Fb&max_height=1080

            """,
            rewritten);
    }

    [Theory]
    [InlineData("#EXT-X-STREAM-INF:BANDWIDTH=1,RESOLUTION=3840x2160,CODECS=\"hvc1,mp4a\"\nhttp://nvr.test/vod/a/index.m3u8?k=1")]
    [InlineData("#EXT-X-MAP:URI=\"init.mp4\"\n#EXTINF:4.004,\nseg-1.m4s\n#EXT-X-DISCONTINUITY\n#EXTINF:2,\n../b/2.m4s?t=x")]
    public void A_damaged_playlist_is_rewritten_with_no_link_to_elsewhere_or_refused(string body)
    {
        foreach (var mutant in InputFuzzer.Of(body, 3000))
        {
            var error = Record.Exception(() => Assert.DoesNotContain(
                Rewrite($"#EXTM3U\n{mutant}").Split('\n'), line => line.StartsWith("//") || line.StartsWith("http://")));
            Assert.True(error is null or HttpErrorException, $"{mutant}: {error}");
        }
    }

    [Fact]
    public void Each_segments_link_leads_back_to_its_source_its_init_and_the_next()
    {
        var lines = Rewrite("\uFEFF" + """
            #EXTM3U
            #EXT-X-MAP:URI="init-1.mp4"
            #EXTINF:4.004,
            seg-1.m4s
            #EXT-X-DISCONTINUITY
            #EXT-X-MAP:URI="../other/init-2.mp4?v=2"
            #EXTINF:2,title
            seg-2.m4s?token=x&y=1
            #EXT-X-ENDLIST
            """.ReplaceLineEndings("\r\n")).Split('\n', StringSplitOptions.RemoveEmptyEntries);

        var links = lines.Where(line => !line.StartsWith('#')).Select(line => line.Split('?'))
            .Select(link => SegmentLink.Read($"event/1.5-abc/{link[0]}", new(link[1])));

        var first = new SourceSegment(
            new("event/1.5-abc/seg-1.m4s", Playlist.Query), new("event/1.5-abc/init-1.mp4", Playlist.Query), 0);
        var second = new SourceSegment(
            new("event/1.5-abc/seg-2.m4s", "token=x&y=1"), new("event/other/init-2.mp4", "v=2"), 4_004_000);
        Assert.Equal([new(first, second, null), new(second, null, null)], links);
        Assert.Equal(
            ["#EXTM3U", "#EXTINF:4.004,", "#EXT-X-DISCONTINUITY", "#EXTINF:2,title", "#EXT-X-ENDLIST"],
            lines.Where(line => line.StartsWith('#')));
    }

    [Theory]
    [InlineData("<html>", "not an HLS playlist")]
    [InlineData("#EXTM3U\n#EXTINF:soon,\na.ts", "not a number")]
    [InlineData("#EXTM3U\n#EXTINF:2,\n/api/config", "outside /vod/")]
    [InlineData("#EXTM3U\n#EXTINF:2,\nfile:///vod/a.ts", "outside /vod/")]
    [InlineData("#EXTM3U\n#EXT-X-KEY:METHOD=AES-128,URI=\"key\"", "encryption")]
    [InlineData("#EXTM3U\n#EXT-X-BYTERANGE:10@0", "byte ranges")]
    public void A_playlist_that_cannot_be_converted_is_a_502(string text, string cause)
    {
        var error = Assert.Throws<HttpErrorException>(() => Rewrite(text));

        Assert.Equal(502, error.Status);
        Assert.Contains(cause, error.Message);
    }

    private static string Rewrite(string text, int? maxHeight = null) =>
        new PlaylistRewriter(Playlist, new ProxySettings().Rendition, maxHeight).Rewrite(text);
}
