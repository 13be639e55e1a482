using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace Egret.Host.Tests.Restream;

public sealed class RestreamTests : IDisposable
{
    private const string H264 = "-c:v libx264 -preset veryfast -g 10";

    private readonly TempFolder folder = new();
    private readonly int port = Loopback.FreePort();

    [Fact, Slow]
    public async Task Ffmpeg_plays_each_codec_untouched_from_a_trusted_network()
    {
        Dictionary<string, string> files = new()
        {
            ["h264"] = await MakeAsync("h264", $"-f lavfi -i sine {H264} -c:a aac"),
            ["h265"] = await MakeAsync("h265", "-c:v libx265 -preset ultrafast -x265-params keyint=10:open-gop=0:log-level=none"),
            ["mjpeg"] = await MakeAsync("mjpeg", "-c:v mjpeg -huffman default -pix_fmt yuvj420p"),
        };
        using var egret = await StartAsync(files, "auth: { trusted_networks: [127.0.0.0/8] }");

        await Task.WhenAll(files.Select(async camera =>
        {
            var original = await PicturesAsync("-i", camera.Value);
            var played = await PicturesAsync("-i", $"rtsp://127.0.0.1:{port}/{camera.Key}", "-frames:v", "15");
            Assert.Equal(original.SkipWhile(picture => picture != played[0]).Take(15), played);
        }));
        using var sound = new ChildProcess(
            "ffmpeg",
            $"-rtsp_transport tcp -i rtsp://127.0.0.1:{port}/h264/detect -t 1 -vn -af volumedetect -f null -".Split(' '));
        Assert.Equal(0, await sound.WaitForExitAsync());
        Assert.Matches(@"mean_volume: -2[12]\.", sound.Log);
    }

    [Fact, Slow]
    public async Task It_needs_the_same_sign_in_as_the_pages_and_refuses_bad_requests()
    {
        using var egret = await StartAsync(
            new() { ["door"] = await MakeAsync("door", H264), ["off"] = $"rtsp://127.0.0.1:{Loopback.FreePort()}/x" });
        var password = await Eventually.FindAsync(() => Task.FromResult(
            Regex.Match(egret.Process.Log, @"only this once: (\S+)") is { Success: true } match ? match.Groups[1].Value : null));
        string Login(string secret) =>
            $"Authorization: Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"admin:{secret}"))}\r\n";

        Assert.Equal(5, (await PicturesAsync("-i", $"rtsp://admin:{password}@127.0.0.1:{port}/door", "-frames:v", "5")).Count);
        Assert.Equal("401", await StatusAsync("DESCRIBE", "door"));
        Assert.Equal("401", await StatusAsync("DESCRIBE", "unknown"));
        Assert.Equal("401", await StatusAsync("SETUP", "door/trackID=0", "Transport: RTP/AVP/TCP;interleaved=0-1\r\n"));
        Assert.Equal("401", await StatusAsync("PLAY", "door"));
        Assert.Equal("401", await StatusAsync("DESCRIBE", "door", Login("wrong")));
        Assert.Equal("404", await StatusAsync("DESCRIBE", "unknown", Login(password)));
        Assert.Equal("404", await StatusAsync("DESCRIBE", "../door", Login(password)));
        Assert.Equal("503", await StatusAsync("DESCRIBE", "off", Login(password)));
        Assert.Equal("455", await StatusAsync("PLAY", "door", Login(password)));
        Assert.Equal("413", await StatusAsync("DESCRIBE", "door", "Content-Length: 99999999\r\n"));
    }

    [Fact]
    public async Task A_port_in_use_costs_one_line_and_another_can_be_set_while_it_runs()
    {
        using var other = new TcpListener(IPAddress.Loopback, port);
        other.Start();
        using var egret = await EgretServer.StartAsync($"restream: {{ listen: '127.0.0.1:{port}' }}\ncameras: {{}}");
        await Eventually.TrueAsync(
            () => egret.Process.Log.Contains("another program uses it. Set restream.listen", StringComparison.Ordinal));

        var free = Loopback.FreePort();
        await File.WriteAllTextAsync(egret.ConfigPath, $"restream: {{ listen: '127.0.0.1:{free}' }}\ncameras: {{}}\n");

        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(free));
    }

    public void Dispose() => folder.Dispose();

    private async Task<EgretServer> StartAsync(Dictionary<string, string> cameras, string more = "")
    {
        var entries = cameras.Select(camera => $"  {camera.Key}: {{ ffmpeg: {{ inputs: [{{ path: '{camera.Value}' }}] }} }}");
        var egret = await EgretServer.StartAsync(
            $"{more}\nrestream: {{ listen: {port} }}\ndetect: {{ enabled: false }}\nmotion: {{ enabled: false }}\n"
            + $"cameras:\n{string.Join('\n', entries)}");
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        return egret;
    }

    private async Task<string> MakeAsync(string name, string encoder)
    {
        var path = folder.PathOf($"{name}.mkv");
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"), [.. $"-f lavfi -i testsrc2=s=320x176:r=10 {encoder} -t 60".Split(' '), path]);
        return path;
    }

    private static async Task<List<string>> PicturesAsync(params string[] input) =>
    [
        .. (await ChildProcess.RunAsync(
            "ffmpeg", ["-v", "error", .. input, "-an", "-vsync", "passthrough", "-f", "framemd5", "-"]))
            .Split('\n').Where(line => line.StartsWith('0')).Select(line => line.Split(' ')[^1]),
    ];

    private async Task<string?> StatusAsync(string method, string path, string headers = "")
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, port);
        await client.GetStream().WriteAsync(
            Encoding.UTF8.GetBytes($"{method} rtsp://127.0.0.1/{path} RTSP/1.0\r\nCSeq: 1\r\n{headers}\r\n"));
        using var reader = new StreamReader(client.GetStream());
        return (await reader.ReadLineAsync())?.Split(' ')[1];
    }
}
