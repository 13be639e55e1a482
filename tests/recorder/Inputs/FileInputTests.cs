using Egret.Config;
using Egret.Contracts;
using Grpc.Core;
using static Egret.Recorder.Tests.Inputs.LiveRecorder;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

[Slow]
public sealed class FileInputTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("clip.mp4", H264)]
    [InlineData("clip.mp4", H264WithBFrames)]
    [InlineData("clip.h264", H264)]
    public async Task A_file_loops_in_real_time_as_one_run(string name, string encoder)
    {
        var file = await MakeAsync(folder, name, $"{Pattern} -t 1 {encoder}");
        await using var recorder = new LiveRecorder(file);

        var run = await recorder.RunAsync(frames: 25);

        await AssertPlaysAsync(file, run);
        Assert.InRange(run.Video[20].TimeUs - run.Video[0].TimeUs, 1_950_000, 2_050_000);
        Assert.True(run.Video[^1].DecodeTimeUs < TimeProvider.System.NowUs() + 500_000, "It plays faster than real time.");
        Assert.Empty(recorder.Interruptions);
    }

    [Fact]
    public async Task A_subscriber_starts_at_the_last_keyframe_and_gets_sound_only_if_it_asks()
    {
        await using var recorder = new LiveRecorder(
            await MakeAsync(folder, "clip.avi", $"{Pattern} -f lavfi -i sine -t 5 -c:v msmpeg4 -c:a mp2"));
        await recorder.FindAsync(() => recorder.Runs.Find(run => run.Video.Count >= 8 && run.Audio.Count > 0));

        using var call = recorder.Client.Subscribe(new() { Camera = "cam", Role = InputRole.Detect, MaxDelayMs = 500 });
        Assert.True(await call.ResponseStream.MoveNext());

        var first = Assert.Single(Run.Split(call.ResponseStream.Current.Items).Take(1));
        Assert.True(first.Video[0].Keyframe);
        Assert.Null(first.Format.Audio);
        Assert.Empty(first.Audio);
        var status = await recorder.StatusAsync();
        Assert.Equal([InputRole.Record, InputRole.Detect], status.Roles);
        Assert.Equal(10, status.Fps, 0.1);
    }

    [Fact]
    public async Task An_unknown_camera_is_not_found()
    {
        await using var recorder = new LiveRecorder(ConfigOf());
        using var call = recorder.Client.Subscribe(new() { Camera = "other" });

        Assert.Equal(
            StatusCode.NotFound, (await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext())).StatusCode);
    }

    [Fact]
    public async Task An_input_restarts_only_when_its_own_settings_change()
    {
        var camera = Camera("cam", await MakeAsync(folder, "large.mp4", $"{Pattern} -t 2 {H264}"));
        var small = await MakeAsync(folder, "small.mp4", $"{Pattern} -t 2 -s 160x120 {H264}");
        await using var recorder = new LiveRecorder(ConfigOf(camera));
        await recorder.RunAsync(frames: 1);

        recorder.Config.Apply(ConfigOf(camera with { Record = new RecordConfig { Audio = false } }, Camera("new", small)));
        await Eventually.TrueAsync(async () => (await recorder.StatusAsync("new")).Online);
        Assert.Empty(recorder.Interruptions);

        recorder.Config.Apply(ConfigOf(Camera("cam", small)));
        Assert.Equal(160, (await recorder.RunAsync(frames: 1, skip: 1)).Format.Width);

        recorder.Config.Apply(ConfigOf(camera with { Enabled = false }));
        await Eventually.TrueAsync(() => recorder.Interruptions.Count == 2);
        Assert.All(recorder.Interruptions, interruption => Assert.Equal(GapCause.Reconfigured, interruption.Cause));
        Assert.Empty((await recorder.Client.GetStatusAsync(new())).Inputs);
    }

    public void Dispose() => folder.Dispose();
}
