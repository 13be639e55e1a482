using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Detector.Tests;
using Egret.Doods.Tests;
using Egret.Vision;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

[assembly: AssemblyFixture(typeof(DoodsServer))]

namespace Egret.Doods.Tests;

/// <summary>One <c>egret serve</c> on a DOODS2 file, started when first needed, and a web server with pictures for it.</summary>
public sealed class DoodsServer : IAsyncDisposable
{
    public const string Python = "/usr/bin/python3";

    private readonly Lazy<Task<EgretServer>> egret;
    private readonly int filesPort = Loopback.FreePort();
    private WebApplication? files;

    public DoodsServer()
    {
        egret = new(StartAsync);
        Http = new() { BaseAddress = new($"http://127.0.0.1:{Port}") };
    }

    /// <summary>The file's port.</summary>
    public int Port { get; } = Loopback.FreePort();

    public HttpClient Http { get; }

    public TempFolder Folder { get; } = new();

    public static Rect BoxOf(JsonNode? found) =>
        new((float)found!["left"]!, (float)found["top"]!, (float)found["right"]!, (float)found["bottom"]!);

    public static bool SeesWalker(JsonNode? answer) =>
        answer!["detections"]!.AsArray()
            .Any(each => (string?)each!["label"] == "person" && BoxOf(each).Iou(Footage.Walker) > 0.6);

    public static JsonObject Request(string data, string more = "")
    {
        var request = JsonNode.Parse($"{{{more}}}")!.AsObject();
        request.TryAdd("detect", new JsonObject { ["*"] = 30 });
        request["data"] = data;
        return request;
    }

    public static async Task<JsonObject> RequestAsync(string more = "") =>
        Request(Convert.ToBase64String(await Footage.JpegAsync()), more);

    public Task<EgretServer> ReadyAsync() => egret.Value;

    public string UrlOf(string path) => $"http://127.0.0.1:{filesPort}/{path}";

    public Task<(int Status, JsonNode Answer)> DetectAsync(JsonNode request) => DetectAsync(request.ToJsonString());

    public async Task<(int Status, JsonNode Answer)> DetectAsync(string body)
    {
        await ReadyAsync();
        using var response = await Http.PostAsync("/detect", new StringContent(body));
        return ((int)response.StatusCode, (await response.Content.ReadFromJsonAsync<JsonNode>())!);
    }

    /// <summary>Through Python's websockets.</summary>
    public async Task<List<JsonNode>> TalkAsync(string path, int answers, params string[] messages)
    {
        await ReadyAsync();
        var output = await ChildProcess.RunAsync(
            Python,
            Repository.PathOf("tests/compat/doods/Peers/talk.py"),
            $"ws://127.0.0.1:{Port}{path}",
            Folder.Write($"{Guid.NewGuid()}.txt", string.Join('\n', messages)),
            $"{answers}");
        return [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];
    }

    public async ValueTask DisposeAsync()
    {
        if (egret is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            (await egret.Value).Dispose();
        await (files?.DisposeAsync() ?? default);
        Http.Dispose();
        Folder.Dispose();
    }

    private async Task<EgretServer> StartAsync()
    {
        var server = await EgretServer.StartAsync($$"""
            server: {host: 127.0.0.1, port: {{Port}}}
            doods:
              boxes: {boxColor: [255, 0, 0], boxThickness: 3}
              regions: {boxColor: "#0000ff", boxThickness: 3}
              fetch: {networks: 127.0.0.1}
              detectors:
                - {name: default, type: tflite, modelFile: models/coco_ssd.tflite, labelFile: models/labels.txt}
                - {name: nanodet, type: onnx, modelFile: {{Prerequisite.SharedFile("data/models/nanodet_m_320.onnx")}}}
            """);
        File.Copy(await Footage.PathAsync(), Folder.PathOf("frame.jpg"));
        await ChildProcess.RunAsync(
            Python, Repository.PathOf("tests/compat/doods/Peers/pictures.py"), Folder.PathOf("frame.jpg"), Folder.Root);
        await ChildProcess.RunAsync("ffmpeg", "-v", "error", "-i", Prerequisite.DemoFootage, "-t", "1", "-preset", "ultrafast",
            "-g", "5", Folder.PathOf("clip.mp4"));
        await ServeFilesAsync();
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(Port));
        return server;
    }

    private Task ServeFilesAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(System.Net.IPAddress.Loopback, filesPort));
        builder.Services.AddRouting();
        // Its usual lifetime would keep a signal from ending the tests.
        builder.Services.AddSingleton<IHostLifetime, NoLifetime>();
        files = builder.Build();
        files.MapGet("/{name}", (string name) =>
            File.Exists(Folder.PathOf(name)) ? Results.File(Folder.PathOf(name)) : Results.NotFound());
        files.MapGet("/redirect", (string? to) => Results.Redirect(to ?? "/redirect"));
        files.MapGet("/locked", (HttpContext context) =>
        {
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"camera\"";
            return context.Request.Headers.Authorization == $"Basic {Convert.ToBase64String("me:p@ss"u8)}"
                ? Results.File(Folder.PathOf("frame.jpg"))
                : Results.StatusCode(401);
        });
        files.MapGet("/endless.jpg", async (HttpResponse response, CancellationToken ct) =>
        {
            while (!ct.IsCancellationRequested)
                await response.Body.WriteAsync(await Footage.JpegAsync(), ct);
        });
        files.MapGet("/mjpeg", async (HttpResponse response, CancellationToken ct) =>
        {
            response.ContentType = "multipart/x-mixed-replace; boundary=b";
            for (var jpeg = await Footage.JpegAsync(); !ct.IsCancellationRequested; await Task.Delay(100, ct))
            {
                await response.WriteAsync($"--b\r\nContent-Type: image/jpeg\r\nContent-Length: {jpeg.Length}\r\n\r\n", ct);
                await response.Body.WriteAsync(jpeg, ct);
                await response.WriteAsync("\r\n", ct);
            }
        });
        return files.StartAsync();
    }

    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
