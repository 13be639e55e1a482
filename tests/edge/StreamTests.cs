using static Egret.Edge.Tests.RunningNode;

namespace Egret.Edge.Tests;

[Slow]
public sealed class StreamTests
{
    [Fact]
    public async Task An_rtsp_camera_is_read_once_it_is_there_and_its_password_stays_out_of_the_log()
    {
        var port = Loopback.FreePort();
        using var server = await RtspServer.StartAsync();
        using var hub = ZmqReceiver.Hub(port);
        using var node = new RunningNode($"""
            node: Barn
            {Hubs(port)}
            cameras:
              gate:
                src: {server.UrlOf("gate").Replace("//", "//me:hunter2@", StringComparison.Ordinal)}
                detectors:
                  light:
                    send_frames: none
            """);
        await node.LogsAsync("cameras.gate: ffmpeg ended");

        using var camera = await server.PublishAsync(
            "gate", "-re", "-f", "lavfi", "-i", "color=white:160x120:15", "-c:v", "libx264", "-preset", "ultrafast", "-g", "15");

        await hub.FirstAsync(message => message.Text == "Barn|light|lighted");
        Assert.DoesNotContain("hunter2", node.Process.Log);
    }
}
