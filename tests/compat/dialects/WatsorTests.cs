using Egret.Config;
using Egret.Config.Tests;
using Egret.Dialects.Watsor;
using SkiaSharp;
using static Egret.Config.Tests.Configs;

namespace Egret.Dialects.Tests;

public sealed class WatsorTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Camera_takes_the_defaults()
    {
        var porch = Parse(Sample("watsor")).Good().Cameras["porch"];

        Assert.Equal("rtsp://viewer:hunter2@192.0.2.4/main", porch.UrlFor(Role.Detect));
        Assert.Equal((640, 480, 8), (porch.Detect.Width, porch.Detect.Height, porch.Detect.Fps));
        Assert.Equal(["-hwaccel", "vaapi"], porch.Ffmpeg.Inputs[0].HwaccelArgs);
        Assert.Empty(porch.Ffmpeg.Inputs[0].InputArgs);
        Assert.Equal(
            [(0.04, 0.65), (0.1, 0.5)],
            porch.Objects.Track.Select(label => porch.Objects.Filters[label]).Select(f => (f.MinArea, f.Threshold)));
    }

    [Fact]
    public void Cameras_own_lists_replace_the_defaults_whole()
    {
        var gate = Parse(Sample("watsor")).Good().Cameras["gate"];

        Assert.Equal("rtsp://192.0.2.9/1", gate.UrlFor(Role.Detect));
        Assert.Equal(["dog"], gate.Objects.Track);
        Assert.Equal(["dog"], gate.Review.Alerts.Labels);
        Assert.Equal(["-rtsp_transport", "udp"], gate.Ffmpeg.Inputs[0].InputArgs);
        Assert.Empty(gate.Ffmpeg.Inputs[0].HwaccelArgs);
    }

    [Fact]
    public void Encoder_and_output_stay_with_their_camera_and_the_routes_are_on_unasked()
    {
        var gate = Parse(Sample("watsor")).Good().Cameras["gate"].Watsor;

        Assert.Equal(("gate.mp4", Environment.CurrentDirectory, "mp4"), (gate.Output!.Reveal(), gate.Folder, gate.Encoder[^1]));
        Assert.Equal(8080, Parse($"cameras: [door: {{input: '{Url}'}}]").Good().Watsor!.Http!.Port);
    }

    [Theory]
    [InlineData("-vf, 'fps=fps=8,scale=640:480'", 8, null)]
    [InlineData("-an, -r, 3, -vf, 'scale_vaapi=w=640:h=480,hwdownload,format=nv12'", 3, null)]
    [InlineData("-filter:v, 'fps=8,crop=min(iw\\,640):480'", 8, "fps=8,crop=min(iw\\,640):480")]
    public void Decoders_filters_are_run_only_if_they_change_what_is_seen(string arguments, double fps, string? filter)
    {
        var result = Parse($"cameras: [door: {{input: '{Url}', ffmpeg: {{decoder: [-i, {arguments}, -f, rawvideo]}}}}]");

        Assert.Equal(
            (fps, fps, filter), (result.Door().Detect.Fps, result.Door().Watsor.Fps, result.Door().Ffmpeg.Inputs[0].VideoFilter));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Mask_becomes_zones_numbered_by_distance_from_the_corner()
    {
        // The first in reading order is the farther one.
        Draw(new(150, 0, 200, 50), new(0, 50, 100, 100));

        var door = Load("[person: {zones: [2]}, car: ]").Door();

        Assert.Equal(
            ["0,0.5,0.495,0.5,0.495,0.99,0,0.99", "0.75,0,0.995,0,0.995,0.49,0.75,0.49"],
            door.Zones.Values.Select(zone => $"{zone.Coordinates}"));
        Assert.All(door.Zones.Values, zone => Assert.Equal(ZoneTrigger.Overlap, zone.Trigger));
        Assert.Equal(["zone_2"], door.Objects.Filters["person"].Zones);
        Assert.Equal(["zone_1", "zone_2"], door.Objects.Filters["car"].Zones);
    }

    [Fact]
    public void Ring_with_an_island_is_one_zone_and_so_are_areas_that_touch_at_a_corner()
    {
        var path = Draw(
            new(0, 0, 60, 10), new(0, 50, 60, 60), new(0, 0, 10, 60), new(50, 0, 60, 60), new(25, 25, 35, 35),
            new(100, 10, 120, 30), new(120, 30, 140, 50));

        var zones = ZoneMask.Load(path, new(path), new())!.Zones;

        Assert.Equal([new(29, 29), new(119, 29)], zones.Select(zone => zone.Centre));
    }

    [Theory]
    [InlineData("[person: {zones: [2]}]", 200, "zones 1 to 1")]
    [InlineData("[person: {confidence: 150}]", 200, "percentage")]
    [InlineData("[person: {confidense: 50}]", 200, "Did you mean 'confidence'?")]
    [InlineData("[person: , person: ]", 200, "also on line")]
    [InlineData("[person: ]", 640, "The mask is 200x100, and the camera 640x100")]
    public void Fault_names_its_cause(string detect, int width, string expected)
    {
        Draw(new SKRectI(0, 0, 50, 50));

        Assert.Contains(expected, Load(detect, width).OnlyError());
    }

    [Fact]
    public void File_that_is_no_mask_is_an_error()
    {
        Assert.Contains("does not exist", Load("[person: ]").OnlyError());
        folder.Write("mask.png", "text");
        Assert.Contains("alpha channel", Load("[person: ]").OnlyError());
        File.WriteAllBytes(folder.PathOf("mask.png"), File.ReadAllBytes(Draw(new SKRectI(0, 0, 50, 50)))[..^60]);
        Assert.Contains("damaged", Load("[person: ]").OnlyError());
        Draw();
        Assert.Contains("no fully opaque area", Load("[person: ]").OnlyError());
    }

    private ConfigResult Load(string detect, int width = 200) => ConfigFile.Load(folder.Write("config.yaml", $"""
        detect: {detect}
        cameras:
          - door:
              width: {width}
              height: 100
              input: {Url}
              mask: mask.png
        """), Usual);

    private string Draw(params SKRectI[] opaque)
    {
        using var bitmap = new SKBitmap(200, 100);
        bitmap.Erase(SKColors.Gray.WithAlpha(254));
        foreach (var area in opaque)
            bitmap.Erase(SKColors.Gray, area);
        using var png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        File.WriteAllBytes(folder.PathOf("mask.png"), png.AsSpan());
        return folder.PathOf("mask.png");
    }
}
