using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Text.Json;

namespace Egret.Host.Tests.Access;

public sealed class PasswordLeakTests
{
    private static readonly string[] Routes =
    [
        "/api/config", "/api/config/raw", "/api/config/file", "/api/config/status", "/api/system", "/api/system/log?limit=2000",
        "/api/stats", "/healthz", "/metrics",
    ];

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task No_part_of_a_password_reaches_the_log_a_metric_or_the_api()
    {
        // It answers with what is neither video nor RTSP, so that each reader has something to complain of.
        using var camera = new TcpListener(IPAddress.Loopback, 0);
        using var done = new CancellationTokenSource();
        camera.Start();
        var answering = AnswerAsync(camera, done.Token);
        var host = camera.LocalEndpoint;
        string[] urls =
        [
            $"http://{host}/flv?port=1935&app=bcs&user=me&password=Qq1&Qq2=Qq3 Qq4",
            $"http://{host}/flv?pwd=Qq1@Qq2#Qq3&channel=0",
            $"rtsp://me:Qq1/Qq2&key=Qq3://Qq4@{host}/main",
            $"rtmp://{host}/bcs/main.bcs?token=Qq1'Qq2\"&Qq3",
        ];
        var cameras = urls.Select((url, at) => $"  c{at}: {JsonSerializer.Serialize(url)}\n");
        using var egret = await EgretServer.StartAsync($$$"""
            auth: {enabled: false}
            restream: {enabled: false}
            detect: {enabled: false}
            cameras:
            {{{string.Concat(cameras)}}}
              c4: {ffmpeg: {inputs: ['http://{{{host}}}/a'], input_args: [-user_agent, x, -cookies, 'Qq1=Qq2', -nonesuch, '1']}}
            """);
        await Eventually.TrueAsync(() => egret.Process.Log.Split("is offline").Length > urls.Length + 1);

        List<string> shown =
            [egret.Process.Log, await ChildProcess.RunAsync(Repository.Egret, "config", "show", egret.ConfigPath)];
        foreach (var route in Routes)
            shown.Add(await (await egret.Http.GetAsync(route)).Content.ReadAsStringAsync());
        foreach (var url in urls[..3])
            shown.Add(await (await egret.Http.PostAsJsonAsync("/api/config/probe", new { url })).Content.ReadAsStringAsync());

        Assert.All(shown, text => Assert.DoesNotMatch(@"Qq\d", text));
        Assert.Contains($"{host}/flv?port=1935&app=bcs&user=*&password=* is offline", egret.Process.Log);
        Assert.Equal(default, File.GetUnixFileMode(egret.Data) & (UnixFileMode.OtherRead | UnixFileMode.OtherExecute));
        await done.CancelAsync();
        await answering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }

    private static async Task AnswerAsync(TcpListener camera, CancellationToken ct)
    {
        while (true)
        {
            using var client = await camera.AcceptSocketAsync(ct);
            await Task.Run(
                async () =>
                {
                    await client.ReceiveAsync(new byte[4096], ct);
                    await client.SendAsync("HTTP/1.0 200 OK\r\n\r\nThis is not video, nor anything like it."u8.ToArray(), ct);
                },
                ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
