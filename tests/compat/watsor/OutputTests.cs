using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Egret.Testing.Archive;

namespace Egret.Watsor.Tests;

[Slow]
public sealed class OutputTests
{
    [Fact]
    public async Task Apart_from_the_other_services_it_writes_its_output_and_gives_their_figures()
    {
        using var folder = new TempFolder();
        var port = Loopback.FreePort();
        using var cluster = await EgretCluster.CreateAsync($$$"""
            watsor: {http: {port: {{{port}}}}}
            detect: {enabled: false}
            cameras:
              door:
                ffmpeg: {inputs: ['{{{await PatternVideo.MakeAsync(folder, "h264")}}}']}
                watsor: {output: '{{{folder.PathOf("door.mp4")}}}'}
            """);
        cluster.Variables["EGRET_ADMIN_PASSWORD"] = WatsorServer.Password;
        await cluster.StartAsync("recorder-1", "decoder-1", "watsor-1", "gateway-1");
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/health")).StatusCode);
        http.DefaultRequestHeaders.Authorization = WatsorServer.Login($"admin:{WatsorServer.Password}");
        await Eventually.TrueAsync(async () => (await http.GetAsync("/health")).IsSuccessStatusCode);

        // No tracker runs, and the video does without it.
        await Eventually.TrueAsync(async () =>
            JsonNode.Parse(await http.GetStringAsync("/metrics"))!["cameras"]![0]!["fps"]! is var fps
            && (double)fps["encoder"]! > 1 && (double)fps["decoder"]! > 0);
        Assert.Equal("image/jpeg", (await http.GetAsync("/snapshot/door/person")).Content.Headers.ContentType!.MediaType);
        await cluster.StopAsync("watsor-1");

        Assert.Equal(320, (await Player.PlayAsync(folder.PathOf("door.mp4"))).Frames[5].Width);
    }

    [Fact]
    public async Task Outputs_reach_a_file_and_a_url_and_neither_a_bad_one_nor_a_taken_port_harms_them()
    {
        using var folder = new TempFolder();
        using var relay = await RtspServer.StartAsync();
        using var holder = new TcpListener(IPAddress.Loopback, Loopback.FreePort());
        holder.Start();
        var (port, clip) = (((IPEndPoint)holder.LocalEndpoint).Port, await PatternVideo.MakeAsync(folder, "h264"));
        folder.Write("a b.mp4", "earlier");
        using var egret = await EgretServer.StartAsync($$$"""
            watsor: {http: {sign_in: false, port: {{{port}}}}}
            detect: {enabled: false}
            ffmpeg: {inputs: ['{{{clip}}}']}
            cameras:
              file: {watsor: {output: a b.mp4, folder: '{{{folder.Root}}}', fps: 5}}
              url:
                watsor:
                  output: '{{{relay.UrlOf("drawn")}}}'
                  encoder: -c:v libx264 -tune zerolatency -f rtsp -rtsp_transport tcp
              bad: {watsor: {output: 'rtmp://127.0.0.1:{{{Loopback.FreePort()}}}/live/hunter2', encoder: -f flv}}
            """);

        await Eventually.TrueAsync(() => egret.Process.Log.Contains("routes cannot listen", StringComparison.Ordinal));
        holder.Stop();
        await Eventually.TrueAsync(() => relay.Process.Log.Contains("is publishing to path 'drawn'", StringComparison.Ordinal));
        await Eventually.TrueAsync(() => egret.Process.Log.Contains("bad: The encoder stopped (", StringComparison.Ordinal));
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        using var http = new HttpClient { BaseAddress = new($"http://127.0.0.1:{port}") };
        Assert.Equal(404, (int)(await http.GetAsync("/video/mpegts/file")).StatusCode);
        using var viewer = await http.GetAsync("/video/mjpeg/file", HttpCompletionOption.ResponseHeadersRead);
        await Eventually.TrueAsync(async () =>
            (double)JsonNode.Parse(await http.GetStringAsync("/metrics"))!["cameras"]![0]!["fps"]!["encoder"]! > 1);
        egret.Process.Send(Signal.Term);

        Assert.Equal(0, await egret.Process.WaitForExitAsync());
        var frames = (await Player.PlayAsync(folder.PathOf("a b.mp4"))).Frames;
        Assert.Equal((320, 1.0), (frames[0].Width, frames[5].Seconds - frames[0].Seconds));
        Assert.Equal("earlier", await File.ReadAllTextAsync(Assert.Single(Directory.GetFiles(folder.Root, "a b.2*.mp4"))));
        Assert.DoesNotMatch("hunter2|Exception", egret.Process.Log);
    }
}
