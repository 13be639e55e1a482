using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Vision;

namespace Egret.Bench.Detecting;

/// <summary>A running server of the DOODS API, Egret or the Python baseline, with the default model.</summary>
internal sealed class DoodsPeer(IDisposable server, int pid, int port) : IDisposable
{
    public int Pid => pid;

    public int Port => port;

    private HttpClient Http { get; } = new() { BaseAddress = new($"http://127.0.0.1:{port}") };

    public static async Task<DoodsPeer> StartEgretAsync()
    {
        var egret =
            await EgretServer.StartAsync("doods: {log: none}\nserver: {host: 127.0.0.1, port: " + Loopback.FreePort() + "}");
        return new(egret, egret.Process.Id, egret.Port);
    }

    public static async Task<DoodsPeer> StartBaselineAsync()
    {
        var port = Loopback.FreePort();
        var python = new ChildProcess(Repository.PathOf("artifacts/python/bin/python"), [
            Repository.PathOf("tests/bench/Detecting/baseline.py"),
            Path.Combine(Prerequisite.Models, "yolox_nano.onnx"),
            string.Join(',', CocoLabels.All),
            $"{port}"]);
        await Eventually.TrueAsync(
            () => python.HasExited ? throw new InvalidOperationException(python.Log) : Loopback.IsListeningAsync(port));
        return new(python, python.Id, port);
    }

    /// <summary>The request for a frame of the demo footage, as a 720p JPEG.</summary>
    public static async Task<byte[]> RequestAsync(int second) => JsonSerializer.SerializeToUtf8Bytes(new
    {
        detect = new Dictionary<string, int> { ["*"] = 30 },
        data = await File.ReadAllBytesAsync(await Stage.MakeAsync("720p.jpg", [
            "-ss", $"{second}", "-i", Prerequisite.DemoFootage, "-vf", "crop=768:432:0:72,scale=1280:720", "-frames:v", "1",
            "-q:v", "4"])),
    });

    public async Task<List<Found>> DetectAsync(byte[] request)
    {
        using var response = await PostAsync(request);
        var answer = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>();
        return [.. answer!["detections"]!.AsArray().Select(each => new Found(
            (string)each!["label"]!,
            (float)each["confidence"]!,
            new((float)each["left"]!, (float)each["top"]!, (float)each["right"]!, (float)each["bottom"]!)))];
    }

    /// <summary>Requests a second, from 8 clients that each send the next as soon as they have an answer.</summary>
    public async Task<double> RateAsync(byte[] request, double seconds)
    {
        var clock = Stopwatch.StartNew();
        var counts = await Task.WhenAll(Enumerable.Range(0, 8).Select(async _ =>
        {
            var count = 0;
            for (; clock.Elapsed.TotalSeconds < seconds; count++)
                (await PostAsync(request)).EnsureSuccessStatusCode().Dispose();
            return count;
        }));
        return counts.Sum() / clock.Elapsed.TotalSeconds;
    }

    public Task<HttpResponseMessage> PostAsync(byte[] request) =>
        Http.PostAsync("/detect", new ByteArrayContent(request) { Headers = { ContentType = new("application/json") } });

    public void Dispose()
    {
        Http.Dispose();
        server.Dispose();
    }
}
