using Egret.Contracts;
using Egret.Recorder.Journal;
using Egret.Testing.Archive;

namespace Egret.Recorder.Tests.Storage;

public sealed class GapTests : StorageTest
{
    [Fact]
    public async Task Each_gap_starts_where_footage_or_the_last_cause_ended()
    {
        var clip = await TestClip.MakeAsync();

        TestRecorder.Record(clip, At(0), 10, then: GapCause.StreamStalled);
        TestRecorder.Feed(
            [Down(20, GapCause.CameraUnreachable), Down(25, GapCause.CameraUnreachable), Down(30, GapCause.PasswordRefused)]);
        TestRecorder.Feed(clip.Play(At(40), 10));
        TestRecorder.Record(clip, At(55), 10);

        Assert.Equal(
            [
                (GapCause.StreamStalled, 10, 20),
                (GapCause.CameraUnreachable, 20, 30),
                (GapCause.PasswordRefused, 30, 40),
                (GapCause.TimeJumped, 50, 55),
                (GapCause.CameraUnreachable, 65, null),
            ],
            await GapsAsync());
    }

    [Fact]
    public async Task After_a_kill_the_gap_starts_at_the_last_whole_fragment()
    {
        var clip = await TestClip.MakeAsync();
        TestRecorder.Feed(clip.Play(At(0), 10));

        Restart(nowUs: At(7200)).Feed(clip.Play(At(7200), 4));
        await TestRecorder.IndexAsync();
        Restart();

        Assert.Equal([(GapCause.EgretStopped, 9.9, 7200)], await GapsAsync());
    }

    [Fact]
    public async Task A_kill_during_an_outage_blames_the_camera_only_until_then()
    {
        var clip = await TestClip.MakeAsync();
        TestRecorder.Record(clip, At(0), 10);
        TestRecorder.Clock.SetUtcNow(Microseconds.ToUtc(At(5000)));
        TestRecorder.Get<GapLog>().Of("door").Tick();

        Restart(nowUs: At(9000)).Feed(clip.Play(At(9000), 4));
        await TestRecorder.IndexAsync();

        Assert.Equal([(GapCause.CameraUnreachable, 10, 5000), (GapCause.EgretStopped, 5000, 9000)], await GapsAsync());
    }

    [Fact]
    public async Task A_torn_line_costs_only_itself()
    {
        var clip = await TestClip.MakeAsync();
        TestRecorder.Record(clip, At(0), 10);
        await File.AppendAllTextAsync($"{Data}/recordings/door/2025-06-01/12/journal.jsonl", "{\"gap\":{\"sta");

        TestRecorder.Feed(clip.Play(At(20), 4));
        await Restart().IndexAsync();

        Assert.Equal([(GapCause.CameraUnreachable, 10, 20)], await GapsAsync());
    }

    private static MediaItem Down(double seconds, GapCause cause) =>
        new() { Interruption = new() { TimeUs = At(seconds), Cause = cause } };
}
