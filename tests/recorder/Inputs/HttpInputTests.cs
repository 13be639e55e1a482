using System.Text;
using Egret.Contracts;
using Egret.Recorder.Inputs.Http;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

public sealed class HttpInputTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory, Slow]
    [InlineData("http", "-c:v mjpeg -pix_fmt yuvj422p -f mpjpeg", VideoCodec.Mjpeg)]
    [InlineData("rtmp", H264 + " -f flv", VideoCodec.H264)]
    public async Task A_stream_that_ffmpeg_serves_is_read_at_true_speed(string scheme, string encoder, VideoCodec codec)
    {
        var url = $"{scheme}://127.0.0.1:{Loopback.FreePort()}/live/cam";
        using var server = new ChildProcess(
            Prerequisite.Program("ffmpeg"),
            $"-v error -re -f lavfi -i testsrc2=s=320x180:r=3 {encoder} -listen 1 {url}".Split(' '));
        var startUs = TimeProvider.System.NowUs();
        await using var recorder = new LiveRecorder(url);

        var run = await recorder.RunAsync(frames: 10);

        Assert.Equal((codec, 320, 180), (run.Format.Codec, run.Format.Width, run.Format.Height));
        AssertDecodeOrder(run.Video);
        Assert.Equal(run.Video.Count, (await PicturesAsync(run.Format, run.Video)).Distinct().Count());
        Assert.InRange(
            run.Video[9].TimeUs, Math.Max(startUs, run.Video[0].TimeUs + 1_000_000), TimeProvider.System.NowUs() + 3_000_000);
    }

    [Theory, Slow]
    [InlineData("still.jpg", "-frames:v 1", "image/jpeg", VideoCodec.Mjpeg)]
    [InlineData("clip.flv", "-t 1 " + H264, "video/x-flv", VideoCodec.H264)]
    public async Task A_picture_is_polled_and_a_file_loops_behind_a_login(
        string name, string encoder, string type, VideoCodec codec)
    {
        var body = Encoding.Latin1.GetString(await File.ReadAllBytesAsync(await MakeAsync(folder, name, $"{Pattern} {encoder}")));
        var login = Convert.ToBase64String("admin:a@b#"u8);
        using var server = TcpServer.Answering(request => request.Contains(login, StringComparison.Ordinal)
            ? $"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: {type}\r\nContent-Length: {body.Length}\r\n\r\n{body}"
            : "HTTP/1.1 401 No\r\nConnection: close\r\nWWW-Authenticate: Basic realm=\"camera\"\r\nContent-Length: 0\r\n\r\n");
        await using var recorder = new LiveRecorder($"http://admin:a@b#@127.0.0.1:{server.Port}/{name}");

        var run = await recorder.RunAsync(frames: 12);

        Assert.Equal(codec, run.Format.Codec);
        await AssertPlaysAsync(folder.PathOf(name), run);
        Assert.Empty(recorder.Interruptions);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    [InlineData(1 << 20)]
    public async Task Pictures_are_found_past_thumbnails_wrong_lengths_and_one_cut_short(int chunk)
    {
        var plain = await File.ReadAllBytesAsync(await MakeAsync(folder, "still.jpg", $"{Pattern} -frames:v 1"));
        byte[] withThumbnail = [0xFF, 0xD8, 0xFF, 0xE1, 0, 8, 0xFF, 0xD8, 0xFF, 0xDA, 0xFF, 0xD9, .. plain[2..]];
        var boundary = "\r\n--frame\r\nContent-Length: 5\r\n\r\n"u8.ToArray();
        var splitter = new JpegSplitter();
        List<byte[]> found = [];

        foreach (var bytes in new[] { plain, plain[..^500], withThumbnail, plain }.SelectMany(boundary.Concat).Chunk(chunk))
            splitter.Add(bytes, picture => found.Add(picture.ToArray()));

        Assert.Equal([plain, withThumbnail, plain], found);
    }

    public void Dispose() => folder.Dispose();
}
