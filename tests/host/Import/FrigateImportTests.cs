using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Host.Tests.Playback;
using Egret.Store.Events;
using Egret.Testing.Archive;
using static Egret.Host.Tests.Import.FrigateSite;

namespace Egret.Host.Tests.Import;

public sealed class FrigateImportTests
{
    private const string Id = "1748779193.25-ab12cd";
    private const string H264 = "-c:v libx264 -preset veryfast -bf 2 -c:a aac";

    [Fact]
    public async Task What_a_running_frigate_has_lists_and_plays_like_egrets_own_and_stays_untouched()
    {
        using var site = new FrigateSite(17);
        await site.RecordAsync("door", Start, 5, H264);
        await site.RecordAsync("door", Start + 60, 1, "-c:v libx265 -preset ultrafast -x265-params log-level=none -c:a mp3");
        await AddEventAsync(site, 17);
        var before = site.Fingerprint();

        var (code, log) = await site.ImportAsync();

        Assert.True(code == 0, log);
        Assert.Contains("Recordings: 6 imported", log);
        Assert.Equal(before, site.Fingerprint());
        using var egret = await EgretServer.StartAsync(RecordedServer.ConfigOf("door"), site.Data);
        var files = await Eventually.FindAsync(async () =>
            (await egret.GetJsonAsync($"/api/door/recordings?after={Start}&before={Start + 99}")).AsArray() is { Count: 3 } all
                ? all
                : null);
        Assert.Equal([10.8, 7.2, 3.6], files.Select(file => Math.Round((double)file!["duration"]!, 1)));
        Assert.Equal([true, false, false], files.Select(file => (int)file!["motion"]! > 0));
        var range = $"door/start/{Start}/end/{Start + 18}";
        foreach (var route in (string[])[$"api/{range}/clip.mp4", $"vod/{range}/index.m3u8"])
        {
            var played = await Player.PlayAsync($"{egret.Http.BaseAddress}{route}");
            Assert.Equal(
                Enumerable.Range(0, 180),
                played.Frames.Select(frame => (int)Math.Round(10 * (frame.Seconds - played.Frames[0].Seconds))));
            Assert.InRange(played.SoundSeconds[^1] - played.SoundSeconds[0], 17.5, 18.1);
        }

        var converted = await Player.PlayAsync($"{egret.Http.BaseAddress}api/door/start/{Start + 60}/end/{Start + 64}/clip.mp4");
        Assert.Equal(["hevc", "aac"], converted.Probe["streams"]!.AsArray().Select(stream => (string?)stream!["codec_name"]));
        Assert.Equal(141, (await Player.PlayAsync($"{egret.Http.BaseAddress}api/events/{Id}/clip.mp4")).Frames.Count);
        Assert.Equal(320, (await Player.PlayAsync($"{egret.Http.BaseAddress}api/events/{Id}/snapshot.jpg")).Frames[0].Width);
        var review = Assert.Single((JsonArray)await egret.GetJsonAsync($"/api/review?after={Start}"))!;
        Assert.Equal(Id, (string?)review["data"]!["detections"]![0]);
        Assert.Contains("Another Egret is using", (await site.ImportAsync()).Log);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(13)]
    [InlineData(15)]
    [InlineData(16)]
    [InlineData(18)]
    public async Task An_event_of_each_version_comes_with_its_pictures_box_and_marks(int version)
    {
        using var site = new FrigateSite(version);
        await AddEventAsync(site, version);
        site.Stop();
        var before = site.Fingerprint();

        Assert.Equal(0, (await site.ImportAsync()).Code);

        Assert.Equal(before, site.Fingerprint());
        using var recorder = new TestRecorder(site.Data);
        var (evt, keep) = (await recorder.Get<EventStore>().FindAsync(Id, default))!;
        Assert.Equal(
            ("person", "Ann", "porch", 0.8f, 1_748_779_193_250_000, 1_748_779_199_000_000),
            (evt.Label, evt.SubLabel, evt.Zones.Single(), evt.TopScore, evt.StartUs, evt.EndUs));
        Assert.Equal((Severity.Alert, true), (evt.Severity, keep));
        Assert.Equal(new() { Left = 0.25f, Top = 0.25f, Right = 0.5f, Bottom = 0.75f }, evt.Best.Box);
        foreach (var kind in Enum.GetValues<PictureKind>())
            Assert.Equal([0xFF, 0xD8], (await recorder.Get<EventPictures>().ReadAsync(evt, kind, default))![..2]);
        Assert.Contains("1748779204", await File.ReadAllTextAsync(Path.Combine(site.Data, $"recordings/keep.marks/{Id}.json")));
        Assert.Equal(
            version >= 14 ? [("person", true)] : [],
            (await recorder.Get<IncidentStore>().ListAsync(new(), default)).Select(
                incident => (incident.Labels.Single(), incident.Reviewed)));
    }

    [Fact]
    public async Task An_import_that_was_killed_goes_on_and_a_later_one_adds_only_what_is_new()
    {
        using var site = new FrigateSite(16);
        await site.RecordAsync("door", Start, 12, "-c:v libx264 -preset ultrafast -an");
        site.Execute($"INSERT INTO event (id, camera, label, start_time) VALUES ('{Id}', 'door', 'dog', {Start})");
        string[] Files() =>
            Directory.Exists(site.Data) ? Directory.GetFiles(site.Data, "*.mp4", SearchOption.AllDirectories) : [];
        using (var first = site.StartImport())
            await Eventually.TrueAsync(() => first.HasExited || Directory.Exists(Path.Combine(site.Data, "recordings/door")));

        Assert.Equal(0, (await site.ImportAsync()).Code);
        Assert.Contains("Recordings: 0 imported, 12 there already", (await site.ImportAsync()).Log);

        // Meanwhile Frigate has deleted its oldest, recorded more, and seen the dog leave.
        site.Execute($"DELETE FROM recordings WHERE start_time = {Start}; UPDATE event SET end_time = {Start + 45}");
        await site.RecordAsync("door", Start + 43, 2, "-c:v libx264 -preset ultrafast -an");
        Assert.Contains("Recordings: 2 imported, 11 there already", (await site.ImportAsync()).Log);
        Assert.Equal(14 * 36, (await Task.WhenAll(Files().Select(Player.PlayAsync))).Sum(played => played.Frames.Count));
        Assert.Single(Files().Select(file => file[^16..]).Distinct());
        Assert.False(Directory.Exists(Path.Combine(site.Data, "import.tmp")));
        using var recorder = new TestRecorder(site.Data);
        Assert.Equal(
            Microseconds.FromSeconds(Start + 45),
            Assert.Single(await recorder.Get<EventStore>().ListAsync(new(), default)).Event.EndUs);
    }

    [Fact]
    public async Task What_egret_recorded_itself_is_not_doubled()
    {
        using var site = new FrigateSite(16);
        await site.RecordAsync("door", Start, 3, H264);
        using (var recorder = new TestRecorder(site.Data))
            recorder.Record(await TestClip.MakeAsync(), Microseconds.FromSeconds(Start + 2), 20);

        Assert.Contains("Recordings: 1 imported, 2 there already", (await site.ImportAsync()).Log);
    }

    [Fact]
    public async Task What_is_damaged_is_named_and_the_rest_comes_over()
    {
        using var site = new FrigateSite(16);
        var files = await site.RecordAsync("door", Start, 4, H264);
        await AddEventAsync(site, 16);
        File.Delete(files[1]);
        await File.WriteAllTextAsync(files[2], "ffconcat version 1.0\nfile other.mp4\n");
        await File.WriteAllTextAsync(Path.Combine(site.Media, $"clips/door-{Id}-clean.png"), "not a picture");
        site.Execute($"""
            INSERT INTO event (id, camera, start_time, zones, data, thumbnail) VALUES
                ('../up', 'door', {Start}, NULL, NULL, NULL), ('1.0-a', '..', {Start}, NULL, NULL, NULL),
                ('1.0-b', 'door', 'noon', NULL, NULL, NULL), ('1.0-c', 'door', {Start}, '[1, [', '[]', 'AAAA');
            INSERT INTO recordings (id, camera, path, start_time)
                VALUES ('x', 'door', '/media/frigate/recordings/../../a.mp4', 5);
            """);

        var (code, log) = await site.ImportAsync();

        Assert.Equal(1, code);
        Assert.All(
            [
                "Events: 2 imported, 0 there already, 3 left out", "Recordings: 2 imported, 0 there already, 3 left out",
                $"{files[1]} is gone", $"{files[2]} cannot be read", "-clean.png is not a picture",
            ],
            line => Assert.Contains(line, log));
    }

    [Theory]
    [InlineData("nowhere", "data", "is not a folder")]
    [InlineData("clips", "data", "holds no frigate.db")]
    [InlineData("", "", "would mix Egret's files with Frigate's")]
    [InlineData("", "data", "not a database")]
    public async Task A_folder_that_cannot_be_imported_is_refused_with_the_cause(string source, string data, string expected)
    {
        using var folder = new TempFolder();
        folder.Write("frigate.db", "text");
        folder.Write("clips/a", "");

        using var import = new ChildProcess(
            Repository.Egret, ["import", "frigate", folder.PathOf(source), "--data", folder.PathOf(data)]);

        Assert.Equal(1, await import.WaitForExitAsync());
        Assert.Contains(expected, Assert.Single(import.Log.Trim().Split('\n')));
    }

    private static async Task AddEventAsync(FrigateSite site, int version)
    {
        if (version < 18)
            await site.PictureAsync($"door-{Id}.jpg", "80x60");
        await site.PictureAsync($"door-{Id}-clean.{(version < 17 ? "png" : "webp")}", "320x240");
        var thumbnail = await site.PictureAsync(version < 16 ? "thumbnail.jpg" : $"thumbs/door/{Id}.webp", "176x176");
        site.Execute(
            $"""
            INSERT INTO event (id, label, sub_label, camera, start_time, end_time, zones, thumbnail, retain_indefinitely)
            VALUES ('{Id}', 'person', 'Ann', 'door', {Start + 3}.25, {Start + 9}, '["porch"]', @thumbnail, 1)
            """,
            new { thumbnail = version < 16 ? Convert.ToBase64String(thumbnail) : null });
        site.Execute(version < 13
            ? "UPDATE event SET top_score = 0.8, box = '[80, 60, 160, 180]', region = '[0, 0, 320, 320]'"
            : """UPDATE event SET data = '{"top_score": 0.8, "score": 0.7, "box": [0.25, 0.25, 0.25, 0.5], "region": null}'""");
        if (version < 14)
            return;
        site.Execute($$"""
            INSERT INTO reviewsegment (id, camera, start_time, end_time, severity, data) VALUES (
                '{{Start}}.0-review', 'door', {{Start + 3}}, {{Start + 9}}, 'alert',
                '{"detections": ["{{Id}}"], "objects": ["person-verified", "person"], "zones": ["porch"], "audio": []}')
            """);
        site.Execute(version < 16
            ? "UPDATE reviewsegment SET has_been_reviewed = 1"
            : "INSERT INTO userreviewstatus SELECT 'admin', id, 1 FROM reviewsegment");
    }
}
