using System.Text.Json.Nodes;
using Egret.Vision;
using SkiaSharp;

namespace Egret.Host.Tests;

/// <summary>A 16:9 camera whose sub-stream is squeezed to 352x288 and does not say so. Someone walks across its view.</summary>
[Slow]
public sealed class MainPictureTests
{
    private const int Width = 1280, Height = 720;

    [Theory]
    [InlineData(0, 20)]
    [InlineData(0.4, 100)]
    public async Task An_events_pictures_come_from_the_main_stream_with_the_box_on_the_visitor(double lateSeconds, int group)
    {
        using var egret = await StartAsync(await FilmAsync($"scale={Width}:{Height}", group, lateSeconds), "");

        var id = (await Eventually.FindAsync(async () => (await EndedAsync(egret)).FirstOrDefault()))["id"];
        var visit = $"/api/events/{id}";
        await Eventually.TrueAsync(async () => await SizeAsync(egret, $"{visit}/snapshot.jpg") == (Width, Height));

        // The box is stored just after the picture. At this pace, 0.4 s is more than half of the visitor's width.
        await Eventually.TrueAsync(async () =>
        {
            using var snapshot = await PictureAsync(egret, $"{visit}/snapshot.jpg?bbox=0");
            var (box, visitor) = (BoxOf(await egret.GetJsonAsync(visit)), VisitorIn(snapshot));
            return Math.Abs(visitor.Centre.X - box.Centre.X) < visitor.Width / 6 && box.Iou(visitor) > 0.4;
        });
        Assert.Equal((320, 180), await SizeAsync(egret, $"{visit}/snapshot.jpg?h=180"));
        Assert.Equal((200, 200), await SizeAsync(egret, $"{visit}/snapshot.jpg?h=200&crop=1"));
        var thumbnail = await SizeAsync(egret, $"{visit}/thumbnail.jpg");
        Assert.True(thumbnail.Width == thumbnail.Height && thumbnail.Height > 200, $"{thumbnail}");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Without_its_recording_they_come_from_the_sub_stream(bool mainIsOnline)
    {
        using var egret = mainIsOnline
            ? await StartAsync(await FilmAsync($"scale={Width}:{Height}", 20, 0), "record: {enabled: false}")
            : await StartAsync($"rtsp://127.0.0.1:{Loopback.FreePort()}/main", "");

        var evt = await Eventually.FindAsync(async () => (await EndedAsync(egret)).FirstOrDefault());

        // Only the main stream can tell the true shape.
        var size = (mainIsOnline ? 512 : 352, 288);
        Assert.Equal(size, await SizeAsync(egret, $"/api/events/{evt["id"]}/snapshot.jpg"));
        Assert.Equal(size, await SizeAsync(egret, "/api/yard/latest.jpg"));
        var thumbnail = await SizeAsync(egret, $"/api/events/{evt["id"]}/thumbnail.jpg");
        Assert.Equal(thumbnail.Width, thumbnail.Height);
        Assert.Equal(352, (int)(await egret.GetJsonAsync("/api/config"))["cameras"]!["yard"]!["detect"]!["width"]!);
    }

    /// <summary>A red mark above the visitor's cut-out moves with it, and tells where that is in any picture.</summary>
    private static async Task<string> FilmAsync(string scale, int group, double lateSeconds) => await Stage.MakeAsync(
        "crossing.mp4",
        [
            "-framerate", "10", "-i", await Stage.EmptyAsync(), "-ss", "64", "-t", "0.1", "-i", Prerequisite.DemoFootage,
            "-filter_complex",
            "[0]format=yuv420p,crop=768:432:0:144,loop=-1:1[scene];" +
            "[1]crop=88:188:320:362,pad=88:200:0:12:red,loop=-1:1,setpts=N/10/TB[visitor];" +
            FormattableString.Invariant($"[scene][visitor]overlay=x='(t-4-{lateSeconds})*120':y=220,{scale},setsar=1"),
            "-t", "20", "-c:v", "libx264", "-preset", "ultrafast", "-g", $"{group}", "-sc_threshold", "0",
        ]);

    private static Rect VisitorIn(SKBitmap picture)
    {
        var marked = Enumerable.Range(0, picture.Width)
            .Where(x => picture.GetPixel(x, 226 * picture.Height / 432) is { Red: > 200, Green: < 70 })
            .DefaultIfEmpty()
            .ToList();
        return new((float)marked[0] / picture.Width, 232f / 432, (float)marked[^1] / picture.Width, 420f / 432);
    }

    private static Rect BoxOf(JsonNode evt)
    {
        var box = evt["data"]!["box"]!.AsArray().Select(each => (float)each!).ToList();
        return new(box[0], box[1], box[0] + box[2], box[1] + box[3]);
    }

    private static async Task<EgretServer> StartAsync(string main, string more) => await EgretServer.StartDetectingAsync(
        $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\n{more}",
        $$"""
        cameras:
          yard:
            ffmpeg:
              inputs:
                - {path: '{{main}}', roles: [record]}
                - {path: '{{await FilmAsync("scale=352:288", 20, 0)}}', roles: [detect]}
        """);

    private static async Task<IEnumerable<JsonNode>> EndedAsync(EgretServer egret) =>
        (await egret.GetJsonAsync("/api/events?in_progress=0&has_snapshot=1")).AsArray().OfType<JsonNode>();

    private static async Task<SKBitmap> PictureAsync(EgretServer egret, string path) =>
        SKBitmap.Decode(await egret.Http.GetByteArrayAsync(path));

    private static async Task<(int Width, int Height)> SizeAsync(EgretServer egret, string path)
    {
        using var picture = await PictureAsync(egret, path);
        return (picture.Width, picture.Height);
    }
}
