using CsCheck;
using Egret.Contracts;
using Egret.Recorder.Exports;
using Egret.Recorder.Footage;
using Egret.Testing.Archive;
using Grpc.Core;

namespace Egret.Recorder.Tests.Storage;

public sealed class ClipTests : StorageTest
{
    [Theory]
    [InlineData(TestClip.H264, true)]
    [InlineData(TestClip.Reordered, true)]
    [InlineData(TestClip.H265, false)]
    [InlineData(TestClip.Mjpeg, false)]
    public async Task A_clip_starts_at_the_moment_asked_for_and_runs_evenly_across_files(string encoder, bool sound)
    {
        TestRecorder.Record(await TestClip.MakeAsync(encoder, sound: sound), At(50), 80);

        var played = await PlayAsync(await ClipAsync(55.3, 124));

        Assert.Equal(Enumerable.Range(0, 687), played.Frames.Select(frame => (int)Math.Round(frame.Seconds * TestClip.Fps)));
        Assert.Equal(68.7, played.Duration, 0.05);
        Assert.Equal(sound ? 68.5 : 0, played.SoundSeconds.DefaultIfEmpty().Max(), 0.3);
    }

    [Theory]
    [InlineData(TestClip.H264)]
    [InlineData(TestClip.H265)]
    public async Task A_clip_plays_across_gaps_and_changes_of_resolution_and_sound(string encoder)
    {
        TestRecorder.Record(await TestClip.MakeAsync(encoder), At(0), 4);
        TestRecorder.Record(await TestClip.MakeAsync(encoder, "320x240", sound: true), At(10), 4);
        TestRecorder.Record(await TestClip.MakeAsync(encoder), At(20), 4);
        TestRecorder.Record(await TestClip.MakeAsync(encoder, sound: true), At(30), 4);

        var played = await PlayAsync(await ClipAsync(0, 60));

        Assert.Equal(Enumerable.Range(0, 160).Select(i => i / 40 == 1 ? 320 : 160), played.Frames.Select(frame => frame.Width));
        Assert.Equal(15.9, played.Frames[^1].Seconds, 0.01);
        Assert.Equal(4, played.SoundSeconds[0], 0.1);
        Assert.Equal(12, played.SoundSeconds.First(seconds => seconds > 8.1), 0.1);
    }

    [Fact]
    public async Task Any_range_of_bytes_is_that_part_of_the_whole()
    {
        TestRecorder.Record(await TestClip.MakeAsync(sound: true), At(56), 8);
        TestRecorder.Record(await TestClip.MakeAsync(size: "320x240"), At(70), 4);
        var whole = await ClipAsync(57, 73);
        var random = new PCG(2, 2);

        for (var round = 0; round < 200; round++)
        {
            var offset = (int)random.Next(round % 2 == 0 ? 8000 : (uint)whole.Length);
            var length = (int)random.Next(20_000);
            var part = await BytesOfAsync(
                TestRecorder.Footage.ReadClip(new() { Range = Range(57, 73), Offset = offset, Length = length }));
            Assert.Equal(whole[offset..Math.Min(whole.Length, offset + length)], part);
        }
    }

    [Fact]
    public async Task A_file_that_goes_while_its_clip_is_being_sent_fails_that_clip_alone()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 200);
        var selection = await TestRecorder.Get<FootageReader>().SelectAsync(Range(1, 199), settled: true, run: null, default);
        var clip = ClipLayout.Of(selection, TestRecorder.Get<FootageReader>());
        File.Delete(Files[1]);

        Assert.Equal(StatusCode.Unavailable, Assert.ThrowsAny<RpcException>(() => clip.Read(0, clip.Length).Count()).StatusCode);
        Assert.Equal(138 * TestClip.Fps, (await PlayAsync(await ClipAsync(1, 199))).Frames.Count);
    }

    [Fact]
    public async Task A_clip_that_is_still_being_recorded_can_be_had_again()
    {
        var items = (await TestClip.MakeAsync(TestClip.Reordered, sound: true)).Play(At(50), 20).ToList();
        TestRecorder.Feed(items[..200]);
        var (header, bytes) = (await HeaderAsync(Range(51, 100)), await ClipAsync(51, 100));

        TestRecorder.Feed(items[200..]);

        Assert.NotEqual(header.Etag, (await HeaderAsync(Range(51, 100))).Etag);
        Assert.Equal(bytes, await ClipAsync(51, Microseconds.ToSeconds(header.EndUs - TestRecorder.Noon)));
    }

    [Fact]
    public async Task A_change_of_codec_is_refused_with_its_time()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 4);
        TestRecorder.Record(await TestClip.MakeAsync(TestClip.H265), At(10), 4);

        Assert.Contains("12:00:10", (await Assert.ThrowsAsync<RpcException>(() => ClipAsync(0, 20))).Status.Detail);
    }

    [Fact]
    public async Task With_keyframes_far_apart_a_clip_holds_its_start()
    {
        var items = (await TestClip.MakeAsync("-c:v libx264 -preset ultrafast -g 300 -pix_fmt yuv420p -t 30")).Play(At(0), 90);
        TestRecorder.Feed(items);

        Assert.Equal(5 * TestClip.Fps, (await PlayAsync(await ClipAsync(57, 62))).Frames.Count);
    }

    [Theory]
    [InlineData(0.1, 13, new[] { 2, 2, 2, 2, 2, 3.0 })]
    [InlineData(1.5, 10.5, new[] { 3, 3, 4.5 })]
    [InlineData(4, 13, new[] { 4, 4, 5.0 })]
    [InlineData(30, 60, new[] { 30, 30.0 })]
    public void Segments_last_2_to_6_seconds_where_keyframes_allow(double keyframeSeconds, double seconds, double[] expected)
    {
        var groups = Enumerable.Range(0, (int)Math.Ceiling(seconds / keyframeSeconds))
            .Select(
                i => new Segment { StartUs = At(i * keyframeSeconds), EndUs = At(Math.Min(seconds, (i + 1) * keyframeSeconds)) });

        Assert.Equal(expected, Segmenter.Join(groups).Select(segment => Microseconds.ToSeconds(segment.EndUs - segment.StartUs)));
    }

    [Theory]
    [InlineData(false, 1200, 120)]
    [InlineData(true, 60, 4.8)]
    public async Task An_export_that_a_crash_interrupted_is_finished_and_outlives_its_footage(
        bool timelapse, int frames, double seconds)
    {
        TestRecorder.Record(await TestClip.MakeAsync(sound: true), At(0), 130);
        var export = await TestRecorder.Get<ExportService.ExportServiceClient>().StartExportAsync(
            new() { Range = Range(2, 122), Timelapse = timelapse });

        await Restart().IndexAsync();
        var exports = TestRecorder.Get<ExportService.ExportServiceClient>();
        await TestRecorder.Get<Exporter>().StartAsync(default);
        await Eventually.TrueAsync(async () => !(await exports.GetExportAsync(new() { Id = export.Id })).InProgress);
        await TestRecorder.Get<Exporter>().StopAsync(default);
        Directory.Delete($"{Data}/recordings", recursive: true);

        var played = await PlayAsync(await BytesOfAsync(exports.ReadExport(new() { Id = export.Id })));
        Assert.Equal(frames, played.Frames.Count);
        Assert.Equal(seconds, played.Duration, 0.05);
    }

    private Task<byte[]> ClipAsync(double from, double to) =>
        BytesOfAsync(TestRecorder.Footage.ReadClip(new() { Range = Range(from, to) }));

    private async Task<ClipHeader> HeaderAsync(FootageRange range) =>
        (await TestRecorder.Footage.ReadClip(new() { Range = range, Length = 0 }).ResponseStream.ReadAllAsync()
            .SingleAsync()).Header;
}
