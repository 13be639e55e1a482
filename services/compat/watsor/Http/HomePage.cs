using System.Net;
using Egret.Config;
using Egret.Watsor.Video;

namespace Egret.Watsor.Http;

/// <summary>Links to everything else. They are relative, so that the page works under a proxy's prefix.</summary>
internal static class HomePage
{
    public static string Of(EgretConfig config) => $$"""
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta name="color-scheme" content="dark light">
        <title>Egret: Watsor's outputs</title>
        <style>
          body { font: 1rem/1.6 system-ui, sans-serif; margin: 2rem }
          th, td { text-align: left; padding: .3rem 2rem .3rem 0 }
        </style>
        <h1>Watsor's outputs</h1>
        <table>
        <tr><th>Camera<th>Video<th>Last sight of
        {{string.Join('\n', config.Cameras.Values.Select(Row))}}
        </table>
        <p>{{Link("Metrics", "metrics")}} · {{Link("Health", "health")}}
        </html>
        """;

    private static string Row(CameraConfig camera) =>
        $"<tr><td>{WebUtility.HtmlEncode(camera.Name)}<td>{Link("Motion JPEG", "video", "mjpeg", camera.Name)}"
        + (Encoders.Broadcasts(camera) ? $", {Link("MPEG-TS", "video", "mpegts", camera.Name)}" : "")
        + $"<td>{string.Join(", ", camera.Objects.Track.Select(label => Link(label, "snapshot", camera.Name, label)))}";

    private static string Link(string text, params string[] path) =>
        $"<a href=\"{string.Join('/', path.Select(Uri.EscapeDataString))}\">{WebUtility.HtmlEncode(text)}</a>";
}
