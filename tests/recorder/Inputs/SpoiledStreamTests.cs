using System.Buffers.Binary;
using System.Text.RegularExpressions;
using Egret.Contracts;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

[Slow]
public sealed class SpoiledStreamTests
{
    private const int Payload = RtspRelay.RtpStart + 12;

    [Theory]
    [InlineData(-30, "leapt back")]
    [InlineData(3600, "leapt ahead")]
    public async Task A_leap_in_timestamps_starts_a_run_and_loses_nothing(int seconds, string words)
    {
        using var camera = await PublishedCamera.StartAsync();
        using var relay = new RtspRelay(camera.Server);
        var (frames, leap) = (0, 0);
        relay.OnPacket = packet =>
        {
            if (packet[1] != 0)
                return packet;
            var stamp = packet.AsSpan(RtspRelay.RtpStart + 4);
            BinaryPrimitives.WriteInt32BigEndian(stamp, BinaryPrimitives.ReadInt32BigEndian(stamp) + leap);
            if (packet[RtspRelay.RtpStart + 1] >= 0x80 && ++frames == 25)
                leap = seconds * 90_000;
            return packet;
        };
        await using var recorder = new LiveRecorder(relay.Url);

        await recorder.RunAsync(frames: 11, skip: 1);

        var runs = recorder.Runs;
        var all = runs[0] with { Video = [.. runs.SelectMany(run => run.Video)] };
        Assert.Equal(2, runs.Count);
        await AssertPlaysAsync(camera.File, all);
        Assert.All(
            all.Video.Zip(all.Video.Skip(1)), pair => Assert.InRange(pair.Second.TimeUs - pair.First.TimeUs, 90_000, 110_000));
        Assert.Single(recorder.Log, line => line.Contains(words, StringComparison.Ordinal));
        Assert.Empty(recorder.Interruptions);
    }

    [Fact]
    public async Task Lost_packets_and_stray_bytes_cost_only_the_frames_they_hit()
    {
        using var camera = await PublishedCamera.StartAsync();
        using var relay = new RtspRelay(camera.Server);
        await using var recorder = new LiveRecorder(relay.Url);
        await recorder.RunAsync(frames: 1);
        var lost = 0;

        relay.OnPacket = packet =>
            lost < 2 && packet[1] == 0 && (packet[Payload] & 0x1F) == 28 && packet[Payload + 1] == 0x41 && ++lost > 0
            ? "$ stray RTSP bytes"u8.ToArray()
            : packet;
        await Eventually.TrueAsync(() => lost == 2);
        var run = await recorder.RunAsync(frames: recorder.Runs[0].Video.Count + 15);

        Assert.Single(recorder.Runs);
        AssertDecodeOrder(run.Video);
        Assert.InRange(Math.Round((run.Video[^1].TimeUs - run.Video[0].TimeUs) / 1e5) + 1 - run.Video.Count, 0, 2);
        Assert.NotEmpty(await PicturesAsync(run.Format, run.Video));
        Assert.Single(recorder.Log, line => line.Contains("Packets were lost", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("only in the stream")]
    [InlineData("only in the SDP")]
    [InlineData("wrong in the SDP")]
    public async Task Parameter_sets_are_found_wherever_they_are(string place)
    {
        using var camera = await PublishedCamera.StartAsync();
        var sdp = place == "only in the stream" ? "" : "sprop-parameter-sets=Z0LAHtkDxWhAAAADAEAAAAwDxYuS,aMuMsg==,!!";
        using var relay = new RtspRelay(camera.Server)
        {
            OnLine = line => place == "only in the SDP" ? line : Regex.Replace(line, "sprop-parameter-sets=[^;]*", sdp),
            OnPacket = packet =>
            {
                // Makes the unit that holds them one of a type that is not in use.
                if (place == "only in the SDP" && packet[1] == 0 && (packet[Payload] & 0x1F) is 7 or 8 or 24)
                    packet[Payload] = 30;
                return packet;
            },
        };
        await using var recorder = new LiveRecorder(relay.Url);

        var run = await recorder.RunAsync(frames: 11);

        Assert.Equal(320, run.Format.Width);
        await AssertPlaysAsync(camera.File, run);
    }

    [Fact]
    public async Task A_session_is_kept_alive_and_torn_down()
    {
        using var camera = await PublishedCamera.StartAsync();
        using var relay = new RtspRelay(camera.Server)
        {
            OnLine = line => Regex.Replace(line, "^(Session: [^;]*).*", "$1;timeout=2"),
        };
        int Count(string method) => relay.Requests.Count(request => request.StartsWith(method, StringComparison.Ordinal));

        await using (var recorder = new LiveRecorder(relay.Url))
        {
            await Eventually.TrueAsync(() => Count("GET_PARAMETER") >= 2);
            await AssertPlaysAsync(camera.File, await recorder.RunAsync(frames: 11));
        }

        await Eventually.TrueAsync(() => Count("TEARDOWN") == 1);
        Assert.Equal(1, Count("PLAY"));
    }

    [Fact]
    public async Task A_redirect_is_followed()
    {
        using var camera = await PublishedCamera.StartAsync();
        using var signpost = TcpServer.Answering(request =>
            request.StartsWith("OPTIONS", StringComparison.Ordinal)
                ? "RTSP/1.0 200 OK\n\n"
                : $"RTSP/1.0 302 Found\nlocation: {camera.Url}\n\n");
        await using var recorder = new LiveRecorder($"rtsp://127.0.0.1:{signpost.Port}/old");

        Assert.Equal(VideoCodec.H264, (await recorder.RunAsync(frames: 1)).Format.Codec);
        Assert.Empty(recorder.Interruptions);
    }
}
