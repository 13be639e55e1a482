using System.Diagnostics.Metrics;
using Egret.Config.Watching;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Config.Tests;

public sealed class WatcherTests : IDisposable
{
    private const string First = "cameras:\n  door: a.mp4\nrecord:\n  continuous:\n    days: 30\n";

    private readonly TempFolder folder = new();
    private readonly ConfigStatus status = new(TimeProvider.System);
    private LiveConfig live = null!;
    private ConfigWatcher watcher = null!;

    private double? Days => live.Current.Cameras["door"].Record.Continuous.Days;

    public void Dispose()
    {
        watcher.Dispose();
        status.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("in place")]
    [InlineData("in place, keeping its time")]
    [InlineData("renamed over")]
    public void Edit_is_applied(string how)
    {
        var path = Watch(folder.Write("config.yml", First));
        var written = File.GetLastWriteTimeUtc(path);

        var edited = folder.Write(how == "renamed over" ? "new" : "config.yml", First.Replace("30", "40"));
        if (how == "renamed over")
            File.Move(edited, path, overwrite: true);
        if (how.EndsWith("time", StringComparison.Ordinal))
            File.SetLastWriteTimeUtc(path, written);
        Settle();

        Assert.Equal(40, Days);
    }

    [Fact]
    public async Task Read_only_file_that_kubernetes_swaps_is_applied()
    {
        foreach (var (version, text) in new[] { ("..1", First), ("..2", First.Replace("30", "40")) })
            new FileInfo(folder.Write($"{version}/config.yaml", text)).IsReadOnly = true;
        Directory.CreateSymbolicLink(folder.PathOf("..data"), "..1");
        Watch(File.CreateSymbolicLink(folder.PathOf("config.yaml"), "..data/config.yaml").FullName);

        Directory.CreateSymbolicLink(folder.PathOf("..data_tmp"), "..2");
        await ChildProcess.RunAsync("mv", "-T", folder.PathOf("..data_tmp"), folder.PathOf("..data"));
        Settle();

        Assert.Equal(40, Days);
    }

    [Theory]
    [InlineData("cameras:\n  door: a.mp4\nrecrod: {}\n", "config.yml:3: recrod")]
    [InlineData("", "half-written")]
    [InlineData("cameras:\n  door: a.mp4\nrecord:\n  continuous:\n    days: 3", "half-written")]
    [InlineData(null, "does not exist")]
    public void Bad_edit_leaves_the_last_good_config_until_it_is_mended(string? text, string expected)
    {
        var path = Watch(folder.Write("config.yml", First));
        var running = live.Current;

        File.Delete(path);
        if (text is not null)
            File.WriteAllText(path, text);
        Settle();

        Assert.Same(running, live.Current);
        Assert.Contains(expected, Assert.Single(status.Report.Errors));
        Assert.Contains(1, Gauge("egret.config.errors"));

        File.WriteAllText(path, First.Replace("30", "40"));
        Settle();

        Assert.Equal((true, 40), (status.Report.Valid, Days));
    }

    [Fact]
    public void File_that_is_still_being_written_is_not_read()
    {
        Watch(folder.Write("config.yml", First));

        foreach (var days in (string[])["1", "12", "123"])
        {
            folder.Write("config.yml", First.Replace("30", days));
            watcher.Poll();
        }

        Assert.Equal(30, Days);
    }

    [Fact]
    public void Comment_disturbs_nothing()
    {
        Watch(folder.Write("config.yml", First));
        var running = live.Current;

        folder.Write("config.yml", "# note\n" + First);
        Settle();

        Assert.Same(running, live.Current);
    }

    [Fact]
    public void Changed_secret_is_applied()
    {
        folder.Write("secrets.yaml", "door: rtsp://a:old@cam");
        Watch(folder.Write("config.yml", "cameras:\n  door: !secret door"));

        folder.Write("secrets.yaml", "door: rtsp://a:new@cam");
        Settle();

        Assert.Equal("rtsp://a:new@cam", live.Current.Cameras["door"].UrlFor(Role.Record));
    }

    [Fact]
    public void Key_that_needs_a_restart_says_so_until_it_is_put_back()
    {
        Watch(folder.Write("config.yml", First));

        folder.Write("config.yml", First + "auth: {reset_admin_password: true}\n");
        Settle();
        Assert.Equal(["auth.reset_admin_password"], status.Report.NeedRestart);

        folder.Write("config.yml", First);
        Settle();
        Assert.Empty(status.Report.NeedRestart);
    }

    private static List<int> Gauge(string name)
    {
        List<int> values = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "Egret.Config" && instrument.Name == name)
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<int>((_, value, _, _) => values.Add(value));
        listener.Start();
        listener.RecordObservableInstruments();
        return values;
    }

    private string Watch(string path)
    {
        live = new(ConfigFile.Load(path).Good());
        watcher = new(path, new(), live, status, TimeProvider.System, NullLogger<ConfigWatcher>.Instance);
        watcher.Reload(isFirst: true);
        return path;
    }

    private void Settle()
    {
        watcher.Poll();
        watcher.Poll();
    }
}
