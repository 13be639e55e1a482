using Egret.Contracts;
using Egret.Recorder.Inputs.Devices;

namespace Egret.Recorder.Tests.Inputs;

public sealed class CaptureDeviceTests
{
    private const string Raw =
        "[video4linux2,v4l2 @ 0x55d0] Raw       :     yuyv422 :           YUYV 4:2:2 : 640x480 320x240 1280x720 1920x1080";
    private const string Jpeg =
        "[video4linux2,v4l2 @ 0x55d0] Compressed:       mjpeg :          Motion-JPEG : 640x480 1280x720 1920x1080";
    private const string H264 =
        "[video4linux2,v4l2 @ 0x55d0] Compressed:        h264 :                H.264 : 640x480 1920x1080 3840x2160";
    private const string Ranged =
        "[video4linux2,v4l2 @ 0x55d0] Raw       :     yuv420p :     Planar YUV 4:2:0 : {32-2592, 2}x{32-1944, 2}";
    private const string Odd = "[video4linux2,v4l2 @ 0x55d0] Raw       : Unsupported :           YVYU 4:2:2 : 800x600";

    [Theory]
    [InlineData($"{Raw}|{Jpeg}|{H264}", null, "h264 (1920, 1080)")]
    [InlineData($"{Raw}|{Jpeg}", null, "mjpeg (1280, 720)")]
    [InlineData($"{Raw}|{Odd}", null, "yuyv422 (640, 480)")]
    [InlineData($"{Raw}|{Jpeg}", "640x480", "yuyv422 (640, 480)")]
    [InlineData($"{Raw}|{Jpeg}|{H264}", "1280x720", "mjpeg (1280, 720)")]
    [InlineData($"{Raw}|{Jpeg}", "300x300", "mjpeg (1280, 720)")]
    [InlineData(Ranged, "800x600", "yuv420p (800, 600)")]
    [InlineData(Ranged, null, "yuv420p ")]
    [InlineData(Odd, null, " ")]
    public void The_cheapest_good_mode_is_chosen(string listing, string? wanted, string expected)
    {
        var mode = CaptureMode.Choose(CaptureMode.Parse(listing.Split('|')), CaptureMode.ParseSize(wanted));

        Assert.Equal(expected, $"{mode?.Format} {mode?.Size}");
    }

    [Theory, Slow]
    [InlineData("/dev/v4l/by-id/none-such", GapCause.CameraUnreachable, "There is no such device")]
    [InlineData("/dev/v4l/by-id/none-such?size=1", GapCause.StreamUnusable, "takes only input_format")]
    public async Task A_device_that_cannot_be_read_says_why(string path, GapCause cause, string reason)
    {
        await using var recorder = new LiveRecorder(path);

        var interruption = await recorder.InterruptionAsync();

        Assert.Equal(cause, interruption.Cause);
        Assert.Contains(reason, interruption.Reason);
    }
}
