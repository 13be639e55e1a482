using Egret.Config;
using Egret.Contracts;
using Egret.Hub.Nodes;
using Egret.Hub.Storage;
using Egret.ImageZmq;
using Egret.Imaging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Hub.Tests;

/// <summary>On real files. A writer that is disposed without a checkpoint leaves what a killed process would.</summary>
public sealed class MessageWriterTests : IDisposable
{
    private static readonly byte[] Picture = Jpeg.FromRgbx(new byte[4 * 32 * 32], 32, 32, new());

    private readonly TempFolder folder = new();
    private readonly FakeTimeProvider clock = new(new(2030, 5, 1, 23, 0, 0, TimeSpan.Zero));
    private NodeRegistry registry = new();
    private ViewPictureBuffer pictures = null!;
    private MessageWriter? writer;

    private string Log => folder.PathOf("imagehub_data/logs/imagehub.log");

    private string[] Files =>
        [.. Directory.GetFiles(folder.Root, "*.jpg", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];

    [Fact]
    public void What_a_power_cut_took_from_the_files_comes_back_from_the_journal_once()
    {
        Start();
        Store("Barn|jpg", id: 1);
        Store("Barn|jpg", id: 2);
        Store("Barn|motion|moving", id: 3);
        Store("Barn|motion|still", id: 4);
        var (files, log) = (Files, File.ReadAllText(Log));
        File.Delete(files[0]);
        File.WriteAllBytes(files[1], new byte[Picture.Length]);
        File.WriteAllText(Log, log[..20]);

        Start();
        Assert.All(files, file => Assert.Equal(Picture, File.ReadAllBytes(file)));
        Start();

        Assert.Equal(log, File.ReadAllText(Log));
        Assert.Equal(["moving", "still"], registry.Unsaved(9).Select(told => told.Text));
        Assert.Equal([Outcome.Repeat, Outcome.Taken], [Store("Barn|jpg", id: 1), Store("Shed|jpg", id: 1)]);
    }

    [Fact]
    public void A_journal_that_is_cut_or_spoiled_anywhere_gives_its_whole_entries_and_no_more()
    {
        Start();
        for (var id = 1; id <= 5; id++)
            Store($"Barn|count|{id}", id);
        writer!.Dispose();
        var path = Directory.GetFiles(folder.PathOf("hub")).MaxBy(file => new FileInfo(file).Length)!;
        var (whole, random, counts) = (File.ReadAllBytes(path), new Random(5555), new HashSet<int>());

        for (var run = 0; run < 200; run++)
        {
            var (at, spoiled) = (random.Next(whole.Length), whole.ToArray());
            spoiled[at] ^= (byte)random.Next(1, 256);
            File.WriteAllBytes(path, run % 2 == 0 ? spoiled : whole[..at]);
            using var segment = new MessageJournalFile(path);
            var ids = segment.Read()?.Entries.Select(entry => (int)entry.Id).ToList() ?? [];
            Assert.Equal(Enumerable.Range(1, ids.Count), ids);
            counts.Add(ids.Count);
        }

        Assert.Equal([0, 1, 2, 3, 4], counts.Order());
    }

    [Fact]
    public void A_file_that_a_script_moved_away_after_a_checkpoint_stays_away()
    {
        Start();
        Store("Barn|jpg", id: 1);
        writer!.Checkpoint();
        File.Delete(Files.Single());

        Start();

        Assert.Empty(Files);
        Assert.Equal(Outcome.Repeat, Store("Barn|jpg", id: 1));
    }

    [Fact]
    public void Midnight_starts_a_new_log_and_a_new_count_of_images()
    {
        clock.SetLocalTimeZone(TimeZoneInfo.CreateCustomTimeZone("east", TimeSpan.FromMinutes(30), null, null));
        Start(new() { MaxImagesWrite = 1 });
        Assert.Equal([Outcome.Taken, Outcome.OverDailyCap], [Store("Barn Door|jpg"), Store("Barn|jpg")]);

        clock.Advance(TimeSpan.FromMinutes(31));
        Assert.Equal([Outcome.Taken, Outcome.Taken], [Store("Barn|Temp|77 F"), Store("Barn|jpg")]);

        Assert.Equal(
            ["2030-05-01/Barn-Door-2030-05-01T23.30.00.000000.jpg", "2030-05-02/Barn-2030-05-02T00.01.00.000001.jpg"],
            Files.Select(file => file.Split("images/")[1]));
        Assert.Equal("2030-05-01 23:30:00,000 ~ Max images written. Writing stopped.\n", File.ReadAllText($"{Log}.2030-05-01"));
        Assert.Equal("2030-05-02 00:01:00,000 ~ Barn|Temp|77 F\n", File.ReadAllText(Log));
    }

    [Fact]
    public void Past_the_limit_the_oldest_pictures_go_and_nothing_else()
    {
        Start(new() { MaxGb = 3.5 * Picture.Length / 1e9 });
        foreach (var node in (string[])["E", "D", "C", "B", "A"])
        {
            Store($"{node}|jpg");
            clock.Advance(TimeSpan.FromHours(10));
        }

        folder.Write("imagehub_data/images/2030-05-01/mine.jpg", "kept");
        writer!.Images.Trim(writer.Images.WantedGb);

        Assert.Equal("ABCm", string.Concat(Files.Select(file => Path.GetFileName(file)[0]).Order()));
    }

    [Fact]
    public void A_picture_that_cannot_be_written_is_not_confirmed_and_is_taken_when_it_comes_again()
    {
        Start(new() { MaxImagesWrite = 1 });
        var obstacle = folder.Write("imagehub_data/images/2030-05-01", "not a folder");
        Assert.Equal([Outcome.Busy, Outcome.Taken], [Store("Barn|jpg", id: 1), Store("Barn|motion|moving", id: 2)]);

        File.Delete(obstacle);

        Assert.Equal(Outcome.Taken, Store("Barn|jpg", id: 1));
        Assert.Single(Files);
    }

    [Fact]
    public void Nodes_views_and_series_are_limited_and_silence_counts_from_the_hubs_start()
    {
        Start(new() { MaxNodes = 1 });
        var views = Enumerable.Range(0, NodeRegistry.MostViews + 1).Select(view => Store($"Barn {view}|jpg")).ToList();
        for (var sensor = 0; sensor < NodeRegistry.MostSeries + 5; sensor++)
            Store($"Barn|t{sensor}|1");
        Assert.Equal([Outcome.Taken, Outcome.OverLimit, Outcome.OverLimit], [views[^2], views[^1], Store("Shed|Heartbeat")]);
        Assert.Equal(NodeRegistry.MostSeries, registry.List().Single().Latest.Count);

        clock.Advance(TimeSpan.FromDays(1));
        Start();
        writer!.Tick();
        Assert.False(registry.List().Single().Silent);
        clock.Advance(TimeSpan.FromMinutes(11));
        writer.Tick();
        Assert.True(registry.List().Single().Silent);
        Assert.EndsWith("~ No messages received for 10 minutes.\n", File.ReadAllText(Log));
    }

    [Fact]
    public async Task A_burst_without_times_is_spread_over_the_second_before_it()
    {
        Start();
        for (var frame = 0; frame < 3; frame++)
            Store("Barn|jpg");

        foreach (var beforeUs in (long[])[1_000_000, 800_000, 600_000])
            Assert.Equal(beforeUs, clock.NowUs() - (await pictures.TakeAsync("Barn", CancellationToken.None)).TimeUs);
    }

    public void Dispose()
    {
        writer?.Dispose();
        folder.Dispose();
    }

    private void Start(HubConfig? settings = null)
    {
        writer?.Dispose();
        (registry, pictures) = (new(), new(new(new() { Hub = settings ??= new() })));
        // The log's day is read from its file, which has the real time.
        if (File.Exists(Log))
            File.SetLastWriteTimeUtc(Log, clock.GetUtcNow().UtcDateTime);
        var counters = new HubCounters(clock, NullLogger<HubCounters>.Instance);
        writer = new(settings, new(folder.Root), registry, pictures, counters, clock, NullLogger<MessageWriter>.Instance);
    }

    private Outcome Store(string text, long id = 0)
    {
        var jpeg = text.EndsWith("|jpg", StringComparison.Ordinal) ? Picture : null;
        return writer!.Store([new(NodeText.Parse(text), clock.NowUs()) { Id = id, Jpeg = jpeg }])[0].Outcome;
    }
}
