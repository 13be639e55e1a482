using CsCheck;
using Egret.Recorder.Doctor;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Egret.Testing.Archive;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Recorder.Tests.Storage;

public sealed class SalvageTests : StorageTest
{
    [Fact]
    public async Task A_file_cut_at_any_byte_gives_exactly_its_whole_fragments()
    {
        TestRecorder.Record(await TestClip.MakeAsync(TestClip.Reordered, "32x32", sound: true), At(0), 3);
        var path = Files.Single();
        var all = RecordingReader.Read(path).Table!.Samples;
        var fragmentEnds = all.Where((sample, i) => i + 1 == all.Count || all[i + 1].Offset != sample.Offset + sample.Size)
            .Select(sample => sample.Offset + sample.Size).ToList();
        Assert.Equal(4, fragmentEnds.Count);

        using var file = File.OpenHandle(path, access: FileAccess.Write, share: FileShare.ReadWrite);
        for (var length = RandomAccess.GetLength(file) - 1; length >= 0; length--)
        {
            RandomAccess.SetLength(file, length);
            var whole = fragmentEnds.LastOrDefault(end => end <= length);
            var (state, _, table) = RecordingReader.Read(path);
            Assert.Equal(whole == 0 ? FileState.Empty : FileState.Unfinished, state);
            Assert.True(all.Where(sample => sample.Offset < whole).SequenceEqual(table?.Samples ?? []));
        }
    }

    [Fact]
    public async Task No_damage_makes_the_reader_throw_or_point_outside_the_file()
    {
        TestRecorder.Feed((await TestClip.MakeAsync(TestClip.Reordered, "32x32", sound: true)).Play(At(0), 3));
        var original = await File.ReadAllBytesAsync(Files.Single());
        var random = new PCG(1, 1);

        for (var round = 0; round < 2000; round++)
        {
            var bytes = original.ToArray();
            for (var flips = 0; flips < 8; flips++)
                bytes[random.Next((uint)bytes.Length)] = (byte)random.Next(256);
            await File.WriteAllBytesAsync(Folder.PathOf("damaged.mp4"), bytes);
            Assert.DoesNotContain(
                RecordingReader.Read(Folder.PathOf("damaged.mp4")).Table?.Samples ?? [],
                sample => sample.Offset + sample.Size > bytes.Length);
        }
    }

    [Fact]
    public async Task Start_up_mends_an_indexed_file_that_was_cut_so_that_it_plays()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 10);
        await TestRecorder.IndexAsync();
        var path = Files.Single();
        var cutAt = RecordingReader.Read(path).Table!.Samples[50].Offset;
        await File.WriteAllBytesAsync(path, (await File.ReadAllBytesAsync(path))[..(int)cutAt]);

        await Restart().IndexAsync();

        Assert.Equal(FileState.Closed, RecordingReader.Read(path).State);
        Assert.Equal(45, (await Player.PlayAsync(path)).Frames.Count);
        Assert.Equal(At(4.5), (await ListAsync()).Single().EndUs);
    }

    [Fact]
    public async Task Fragments_behind_a_hole_are_kept()
    {
        TestRecorder.Feed((await TestClip.MakeAsync()).Play(At(0), 10));
        var path = Files.Single();
        var samples = RecordingReader.Read(path).Table!.Samples;
        Restart();
        using (var file = File.OpenHandle(path, access: FileAccess.Write))
            RandomAccess.Write(file, new byte[200], samples[26].Offset + samples[26].Size);

        await TestRecorder.IndexAsync();

        Assert.Equal(samples.Where((_, i) => i is < 27 or >= 36), RecordingReader.Read(path).Table!.Samples);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0)]
    [InlineData(8192)]
    public async Task The_doctor_rebuilds_a_deleted_or_damaged_index_from_the_files_alone(int? damagedFrom)
    {
        var clip = await TestClip.MakeAsync();
        TestRecorder.Record(clip, At(0), 70);
        TestRecorder.Record(clip, At(100), 10, then: Contracts.GapCause.PasswordRefused);
        TestRecorder.Record(clip, At(120), 10);
        await TestRecorder.IndexAsync();
        var (recordings, gaps) = (await ListAsync(), (await GapsAsync())[..2]);
        Restart();
        DamageIndex(damagedFrom);

        Assert.False((await DoctorAsync(new(Repair: false))).Well);
        Assert.True((await DoctorAsync(new(Repair: true))).Well);

        Assert.Equal(recordings, await ListAsync());
        Assert.Equal(gaps, await GapsAsync());
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0)]
    [InlineData(8192)]
    public async Task The_recorder_rebuilds_it_unaided(int? damagedFrom)
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 70);
        await TestRecorder.IndexAsync();
        Restart();
        DamageIndex(damagedFrom);
        var indexer = TestRecorder.Get<Indexer>();

        await indexer.StartAsync(default);
        await Eventually.TrueAsync(() => indexer.HasScanned);
        await indexer.StopAsync(default);

        Assert.Equal([0, 1], await MinutesAsync());
    }

    [Fact]
    public async Task The_doctor_names_each_fault_and_destroys_nothing_that_it_cannot_read()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 190);
        await TestRecorder.IndexAsync();
        var files = Files;
        File.Delete(files[0]);
        byte[] headless = [.. new byte[2000], .. (await File.ReadAllBytesAsync(files[1]))[2000..]];
        await File.WriteAllBytesAsync(files[1], headless);
        await File.WriteAllBytesAsync(files[2], (await File.ReadAllBytesAsync(files[2]))[..^9]);

        var check = await DoctorAsync(new(Repair: false));
        Assert.Equal(FileState.Unfinished, RecordingReader.Read(files[2]).State);
        var repair = await DoctorAsync(new(Repair: true));

        Assert.Contains("remain: 3", check.Report);
        Assert.Contains($"{files[0]} is in the index, but is gone. Removed", repair.Report);
        Assert.Contains($"{files[1]} cannot be read", repair.Report);
        Assert.Contains($"{files[2]} was cut short", repair.Report);
        Assert.False(repair.Well);
        Assert.Equal(headless, await File.ReadAllBytesAsync(files[1]));
        Assert.Equal([2, 3], await MinutesAsync());
    }

    [Fact]
    public async Task A_file_from_a_newer_version_is_left_alone()
    {
        var format = (await TestClip.MakeAsync()).Format;
        var path = Folder.Write("data/recordings/door/2025-06-01/12/00.00.000000-000000000001.mp4", "");
        byte[] bytes = [.. Media.Mp4.FragmentedMp4.Init(format), .. RecordingFormat.Header.Write(new() { Version = 2 }).Span];
        await File.WriteAllBytesAsync(path, bytes);
        await TestRecorder.IndexAsync();

        Assert.Contains("newer Egret", (await DoctorAsync(new(Repair: true))).Report);
        Assert.Equal(bytes, await File.ReadAllBytesAsync(path));
    }

    [Fact]
    public async Task An_unmounted_volume_does_not_wipe_the_index()
    {
        TestRecorder.Record(await TestClip.MakeAsync(), At(0), 70);
        await TestRecorder.IndexAsync();
        Directory.Move($"{Data}/recordings", Folder.PathOf("disk"));
        Directory.CreateDirectory($"{Data}/recordings");

        await TestRecorder.IndexAsync();
        TestRecorder.Record(await TestClip.MakeAsync(), At(180), 10);
        await Restart().IndexAsync();

        Assert.Equal([3], await MinutesAsync());
        Assert.Contains("not mounted", (await HealthAsync()).Description);
        Assert.Contains("not mounted", (await DoctorAsync(new(Repair: true))).Report);

        // No scan runs after this: the rows were there all along.
        Directory.Delete($"{Data}/recordings", recursive: true);
        Directory.Move(Folder.PathOf("disk"), $"{Data}/recordings");
        Assert.Equal([0, 1], await MinutesAsync());

        Assert.True((await DoctorAsync(new(Repair: true, ForgetAbsent: true))).Well);
        await TestRecorder.IndexAsync();
        Assert.Equal(HealthStatus.Healthy, (await HealthAsync()).Status);
    }

    private void DamageIndex(int? from)
    {
        var path = $"{Data}/recordings.db";
        if (from is null)
        {
            File.Delete(path);
            return;
        }

        var bytes = File.ReadAllBytes(path);
        bytes.AsSpan(from.Value).Fill(0x55);
        File.WriteAllBytes(path, bytes);
    }

    private async Task<(bool Well, string Report)> DoctorAsync(DoctorOptions options)
    {
        using var report = new StringWriter();
        return (await StorageDoctor.RunAsync(new(Data), options, report, default), report.ToString());
    }
}
