using System.Text.Json.Nodes;

namespace Egret.Host.Tests.Access;

[Collection<OnGuardedServer>]
public sealed class SystemApiTests(GuardedServer server)
{
    [Fact]
    public async Task It_gives_each_cameras_cost_and_the_disks_use()
    {
        var report = await Eventually.FindAsync(async () => await server.Egret.GetJsonAsync("/api/system") is var now
            && now["cameras"]!.AsArray().All(each => (long)each!["bytes_per_day"]! > 0 && (double)each["decoding_ms"]! > 0)
            && now["volumes"] is JsonArray { Count: 1 }
            && now["services"]!.AsObject().All(service => (bool)service.Value!["ok"]!)
                ? now
                : null);

        var (volume, cameras) = (report["volumes"]![0]!, report["cameras"]!.AsArray());
        var stored = new DirectoryInfo($"{server.Egret.Data}/recordings").GetFiles("*.mp4", SearchOption.AllDirectories);
        var old = stored.Where(file => file.FullName.Contains("2025-06-01", StringComparison.Ordinal));
        Assert.InRange((long)volume["used_bytes"]!, old.Sum(file => file.Length), 2 * stored.Sum(file => file.Length));
        Assert.Equal(cameras.Sum(camera => (long)camera!["used_bytes"]!), (long)volume["used_bytes"]!);
        Assert.Equal(GuardedServer.Start, (double)volume["oldest"]!);
        var room = (double)volume["limit_bytes"]! - (double)volume["used_bytes"]!;
        Assert.Equal(room / cameras.Sum(camera => (double)camera!["bytes_per_day"]!), (double)volume["days_left"]!, 0.01);
    }

    [Fact]
    public async Task The_log_holds_the_workers_lines_and_is_filtered_by_level_and_words()
    {
        async Task<List<string>> LinesAsync(string query) =>
            [.. (await server.Egret.GetJsonAsync($"/api/system/log?{query}"))["lines"]!.AsArray()
                .Select(line => $"{line!["message"]}")];

        var fromWorker = await Eventually.FindAsync(async () => (await LinesAsync("q=worker&level=info")).LastOrDefault());

        await Eventually.TrueAsync(() => server.Egret.Process.Errors.Contains(fromWorker, StringComparison.Ordinal));
        Assert.StartsWith("Egret is at", Assert.Single(await LinesAsync("q=KEEPS+its+data")));
        Assert.Empty(await LinesAsync("q=keeps+its+data&level=warning"));
        Assert.Empty(await LinesAsync($"q={await server.Egret.PasswordAsync()}"));
    }
}
