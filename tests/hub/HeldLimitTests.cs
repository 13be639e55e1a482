using System.Net.Http.Json;

namespace Egret.Hub.Tests;

public sealed class HeldLimitTests
{
    [Fact]
    public async Task A_smaller_limit_deletes_the_hubs_pictures_only_once_an_admin_has_confirmed()
    {
        using var data = new TempFolder();
        var pictures = Enumerable.Range(1, 20)
            .Select(day =>
                data.Write($"imagehub_data/images/2020-05-{day:00}/Barn-2020-05-{day:00}T10.00.00.000000.jpg", new('x', 200_000)))
            .ToList();
        using var egret = await EgretServer.StartAsync(
            $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\nhub: {{listen: '{Loopback.FreePort()}', max_gb: 0.001}}\n",
            data.Root);

        var held =
            await Eventually.FindAsync(async () => (await egret.GetJsonAsync("/api/system/held")).AsArray().SingleOrDefault());
        Assert.Contains("over 3 MB of them at once, out of 4 MB", $"{held["message"]}");
        Assert.Equal(20, pictures.Count(File.Exists));

        (await egret.Http.PostAsJsonAsync($"/api/system/held/{held["id"]}/confirm", new { })).EnsureSuccessStatusCode();
        await Eventually.TrueAsync(() => pictures.Count(File.Exists) == 4);
        Assert.Empty((await egret.GetJsonAsync("/api/system/held")).AsArray());
    }
}
