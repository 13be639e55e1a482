using System.Net.Http.Headers;
using SkiaSharp;

namespace Egret.Watsor.Tests;

/// <summary>Egret on a Watsor file. Someone walks into the porch's one zone every few seconds.</summary>
public sealed class WatsorServer : IAsyncLifetime
{
    public const string Password = "pä:ss";

    public TempFolder Folder { get; } = new();

    public EgretServer Egret { get; private set; } = null!;

    public int Port { get; } = Loopback.FreePort();

    public HttpClient Http { get; } = new();

    public static async Task<string> VisitsAsync() => await Stage.MakeAsync(
        "visits.mp4",
        [.. await Stage.VisitsAsync([2.5], seconds: 6, fps: 10), "-c:v", "libx264", "-preset", "ultrafast", "-g", "20"]);

    public static AuthenticationHeaderValue Login(string text) =>
        new("Basic", Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes(text)));

    public async ValueTask InitializeAsync()
    {
        using (var mask = new SKBitmap(768, 576))
        {
            mask.Erase(SKColors.Gray.WithAlpha(216));
            mask.Erase(SKColors.Gray, new(200, 150, 500, 400));
            using var png = mask.Encode(SKEncodedImageFormat.Png, 100);
            await File.WriteAllBytesAsync(Folder.PathOf("mask.png"), png.ToArray());
        }

        var pattern = await PatternVideo.MakeAsync(Folder, "h264");
        Egret = await EgretServer.StartAsync($$$"""
            http: {port: {{{Port}}}, username: john, password: '{{{Password}}}'}
            ffmpeg:
              decoder: [-i, -f, rawvideo, -pix_fmt, rgb24]
              encoder: [-f, rawvideo, -pix_fmt, rgb24, -i, -an, -f, mpegts, -vcodec, libx264, -pix_fmt, yuv420p]
            detect:
              - person: {area: 0.1}
              - bear:
            cameras:
              - porch: {width: 768, height: 576, input: '{{{await VisitsAsync()}}}', mask: '{{{Folder.PathOf("mask.png")}}}'}
              - dead: {width: 320, height: 240, input: 'rtsp://127.0.0.1:{{{Loopback.FreePort()}}}/a'}
              - turned:
                  width: 240
                  height: 320
                  input: '{{{pattern}}}'
                  ffmpeg:
                    decoder: [-i, -vf, 'fps=fps=2,transpose=1', -f, rawvideo, -pix_fmt, rgb24]
                    encoder: [-f, rawvideo, -pix_fmt, rgb24, -i, -f, mpegts, -vcodec, nonesuch]
            """);
        (Http.BaseAddress, Http.DefaultRequestHeaders.Authorization) =
            (new($"http://127.0.0.1:{Port}"), Login($"john:{Password}"));
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(Port));
    }

    public ValueTask DisposeAsync()
    {
        Egret?.Dispose();
        Http.Dispose();
        Folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
