using Egret.Contracts;
using Egret.Recorder.Exports;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Testing.Archive;

namespace Egret.Recorder.Tests.Storage;

public sealed class DamageTests : StorageTest
{
    /// <summary>What is done to the second of three minutes, and the seconds that are lost by it.</summary>
    public static TheoryData<string, double, double> Harms => new()
    {
        { "zeroed", 60, 120 },
        { "scrambled", 60, 120 },
        { "deleted", 60, 120 },
        { "emptied", 60, 120 },
        { "replaced by a folder", 60, 120 },
        { "cut", 89.7, 120 },
        { "zeroed at its end", 89.7, 120 },
        { "zeroed in the middle", 89.9, 96 },
    };

    [Theory]
    [MemberData(nameof(Harms))]
    public async Task The_first_clip_across_a_damaged_file_plays_the_rest_and_the_loss_is_a_gap(
        string harm, double from, double to)
    {
        await RecordAndHarmAsync(harm);

        var played = await PlayAsync(await BytesOfAsync(TestRecorder.Footage.ReadClip(new() { Range = Range(0, 180) })));
        await TestRecorder.IndexAsync();

        var gap = Assert.Single(await GapsAsync(), gap => gap.Cause == GapCause.FootageDamaged);
        Assert.Equal(from, gap.From, 0.9);
        Assert.Equal(to, gap.To);
        Assert.Equal(Math.Round((180 - to + gap.From) * 10), played.Frames.Count);
        Assert.Contains("missing or cannot be read", (await HealthAsync()).Description);

        await Restart(nowUs: At(200)).IndexAsync();
        Assert.Equal(played.Frames, (await PlayAsync(
            await BytesOfAsync(TestRecorder.Footage.ReadClip(new() { Range = Range(0, 180) })))).Frames);
        await TestRecorder.IndexAsync();
        Assert.Equal([gap], (await GapsAsync()).Where(each => each.Cause == GapCause.FootageDamaged));
    }

    [Theory]
    [MemberData(nameof(Harms))]
    public async Task The_first_playlist_names_only_segments_that_can_be_read(string harm, double from, double to)
    {
        await RecordAndHarmAsync(harm);

        var segments = (await TestRecorder.Footage.ListSegmentsAsync(Range(0, 180))).Segments;

        Assert.Equal(180 - to + from, Microseconds.ToSeconds(segments.Sum(segment => segment.EndUs - segment.StartUs)), 0.9);
        foreach (var segment in segments)
        {
            var range = new FootageRange { Camera = "door", StartUs = segment.StartUs, EndUs = segment.EndUs };
            Assert.True((await BytesOfAsync(TestRecorder.Footage.ReadSegment(new() { Range = range, Run = segment.Run })))
                .Length > segment.SizeBytes);
        }
    }

    [Theory]
    [MemberData(nameof(Harms))]
    public async Task An_export_holds_the_rest(string harm, double from, double to)
    {
        await RecordAndHarmAsync(harm);
        var exports = TestRecorder.Get<ExportService.ExportServiceClient>();
        await TestRecorder.Get<Exporter>().StartAsync(default);

        var id = (await exports.StartExportAsync(new() { Range = Range(0, 180) })).Id;
        await Eventually.TrueAsync(async () => !(await exports.GetExportAsync(new() { Id = id })).InProgress);

        Assert.Equal(180 - to + from, (await Player.PlayAsync($"{Data}/exports/{id}.mp4")).Frames.Count / 10.0, 0.9);
        await TestRecorder.Get<Exporter>().StopAsync(default);
    }

    [Fact]
    public async Task A_clip_that_starts_in_the_damaged_file_starts_after_it()
    {
        await RecordAndHarmAsync("zeroed");

        var clip = await BytesOfAsync(TestRecorder.Footage.ReadClip(new() { Range = Range(70, 130), Exact = true }));

        Assert.Equal(100, (await PlayAsync(clip)).Frames.Count);
    }

    [Theory]
    [InlineData(TestClip.Reordered)]
    [InlineData(TestClip.H265)]
    [InlineData(TestClip.Mjpeg)]
    public async Task Sound_footage_of_any_codec_loses_nothing_to_the_check(string codec)
    {
        // Its files are written long after the time that they show, so each is read whole.
        var clip = await TestClip.MakeAsync(codec, sound: true);
        TestRecorder.Record(clip, At(0), 70);
        await TestRecorder.IndexAsync();

        Assert.Equal(Frames(clip.Play(At(0), 70)), Frames(await ReadAsync(0, 71)));
        await TestRecorder.IndexAsync();
        Assert.DoesNotContain(await GapsAsync(), gap => gap.Cause == GapCause.FootageDamaged);
    }

    [Fact]
    public async Task A_file_that_vanished_while_Egret_was_stopped_is_a_gap_until_it_is_restored()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 180);
        await TestRecorder.IndexAsync();
        var path = Files[1];
        File.Move(path, Folder.PathOf("backup"));

        await Restart(nowUs: At(200)).IndexAsync();
        Assert.Contains((GapCause.FootageDamaged, 60, 120), await GapsAsync());

        File.Move(Folder.PathOf("backup"), path);
        await Restart(nowUs: At(200)).IndexAsync();
        Assert.DoesNotContain(await GapsAsync(), gap => gap.Cause == GapCause.FootageDamaged);
        Assert.Equal([0, 1, 2], await MinutesAsync());
    }

    [Fact]
    public async Task What_retention_deleted_just_before_a_crash_is_no_loss()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 180);
        await TestRecorder.IndexAsync();
        Assert.True(TestRecorder.Get<SpaceGuard>().MakeRoom(TimeSpan.Zero));

        Restart(nowUs: At(200));
        Assert.Equal(1200, Frames(await ReadAsync(0, 181)).Count());
        await TestRecorder.IndexAsync();

        Assert.DoesNotContain(await GapsAsync(), gap => gap.Cause == GapCause.FootageDamaged);
        Assert.Null((await HealthAsync()).Description);
    }

    private async Task RecordAndHarmAsync(string harm)
    {
        TestRecorder.Record(await TestClip.MakeAsync(sound: true), At(0), 180);
        await TestRecorder.IndexAsync();
        // It has been played before, and found sound.
        await TestRecorder.Footage.ListSegmentsAsync(Range(0, 180));

        var path = Files[1];
        var bytes = await File.ReadAllBytesAsync(path);
        var frames = RecordingReader.Read(path).Table!.Samples.Where(sample => !sample.Audio).ToList();
        var middle = (int)frames[300].Offset;
        File.Delete(path);
        if (harm == "replaced by a folder")
            Directory.CreateDirectory(path);
        if (harm is "deleted" or "replaced by a folder")
            return;
        await File.WriteAllBytesAsync(path, harm switch
        {
            "zeroed" => new byte[bytes.Length],
            "scrambled" => [.. bytes.Select((each, i) => (byte)((each * 31) + i))],
            "emptied" => [],
            "cut" => bytes[..middle],
            "zeroed at its end" => [.. bytes[..middle], .. new byte[bytes.Length - middle]],
            _ => [.. bytes[..middle], .. new byte[frames[350].Offset - middle], .. bytes[(int)frames[350].Offset..]],
        });
    }
}
