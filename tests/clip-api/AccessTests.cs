using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Testing.Archive;

namespace Egret.ClipApi.Tests;

[Collection<OnClipApiServer>]
public sealed class AccessTests(ClipApiServer server)
{
    [Fact]
    public async Task A_key_or_a_token_opens_no_route_of_Egret_but_its_own()
    {
        using var own = await server.OpenStoreAsync();
        using var other = await ClipApiClient.OpenAsync(server.Egret.Http, new { name = "Other" });
        var token = $"{(await own.IssueAsync())["token"]}";
        using var bearer = new HttpClient
        {
            BaseAddress = own.Http.BaseAddress,
            DefaultRequestHeaders = { Authorization = new("Bearer", token) },
        };
        List<string> open = [];

        foreach (var (route, methods) in (await server.Egret.GetJsonAsync("/api/openapi.json"))["paths"]!.AsObject())
        {
            var path = System.Text.RegularExpressions.Regex.Replace(
                route.Replace("{id}", other.Store, StringComparison.Ordinal),
                "{.*?}",
                "safe");
            foreach (var (method, _) in methods!.AsObject())
            {
                foreach (var (who, client) in ((string, HttpClient)[])[("key", own.Http), ("token", bearer)])
                {
                    using var reply = await client.SendAsync(new(new(method), $"{path}?storeId={other.Store}&token={token}")
                    {
                        Content = JsonContent.Create(
                            new
                            {
                                storeId = other.Store,
                                cameraName = "safe",
                                fromUtc = ClipApiClient.At(50),
                                toUtc = ClipApiClient.At(60),
                            }),
                    });
                    if ((int)reply.StatusCode is not (401 or 403 or 404) && route.StartsWith("/api/", StringComparison.Ordinal))
                        open.Add($"{who} {method} {route}");
                }
            }
        }

        Assert.Equal(["key post /api/login", "token post /api/login"], open);
        Assert.Equal(403, (int)(await own.Http.GetAsync($"/api/clips/cameras?storeId={other.Store}")).StatusCode);
        Assert.Equal(403, (int)(await own.Http.GetAsync($"/api/v1/stores/{other.Store}/cameras")).StatusCode);
        Assert.Equal(401, (int)(await own.Http.GetAsync($"/api/stores/{own.Store}/audit")).StatusCode);
    }

    [Fact]
    public async Task No_name_or_query_gets_a_token_a_frame_of_another_time_or_camera()
    {
        using var client = await server.OpenStoreAsync();
        var folder = $"{(await client.IssueAsync())["playbackUrl"]}"[..^"master.m3u8".Length];
        var lines = (await client.Http.GetStringAsync($"{folder}index-v1.m3u8")).Split('\n', '"');
        var init = await client.Http.GetByteArrayAsync(
            folder + lines.First(line => line.StartsWith("init-", StringComparison.Ordinal)));
        var run = lines.First(line => line.StartsWith("seg-", StringComparison.Ordinal)).Split('-')[1];
        var theirs = $"/vod/safe/start/{TestRecorder.At(50) / 1e6}/end/{TestRecorder.At(60) / 1e6}/";
        var foreign = (await server.Egret.Http.GetStringAsync($"{theirs}index.m3u8"))
            .Split('\n')
            .Last(line => line.StartsWith("seg-", StringComparison.Ordinal));
        string Segment(double from, double to) => $"seg-{run}-{TestRecorder.At(from)}-{TestRecorder.At(to)}-0-v.m4s";

        // The window's frames run from number 10 of one loop to 25 of another.
        foreach (var (from, to, first, last) in ((double, double, int, int)[])
                [(0, 600, 10, 25), (52, 54, 10, 19), (53.5, 54, 10, 19), (62.1, 64, 20, 25)])
        {
            var path = await server.SaveAsync($"{folder}{Segment(from, to)}?camera=safe&start=0&end=9999999999");
            await File.WriteAllBytesAsync(path, [.. init, .. await File.ReadAllBytesAsync(path)]);
            var frames = await ClipApiServer.FramesInAsync(path);
            Assert.Equal((first, last), (frames[0], frames[^1]));
        }

        foreach (var name in (string[])[
            Segment(48, 52),
            Segment(63, 66),
            foreign,
            $"h264/{foreign}.transcoded.ts",
            $"..%2F..%2F..%2F..%2F..{theirs}index.m3u8",
            $"h264/{Segment(54, 56)}.transcoded.ts?tp.init={Uri.EscapeDataString(theirs + foreign)}", "h264/download.mp4", ""])
        {
            Assert.InRange((int)(await client.Http.GetAsync(folder + name)).StatusCode, 400, 404);
        }

        Assert.Equal(404, (int)(await client.Http.GetAsync($"/vod/clip/{folder.Split('/')[^2]}/index-v1.m3u8")).StatusCode);
    }

    [Fact]
    public async Task Any_change_to_a_signed_link_or_a_token_breaks_it()
    {
        using var client = await server.OpenStoreAsync();
        using var other = await ClipApiClient.OpenAsync(server.Egret.Http, new { name = "Other" });
        var link = (string)(await client.Http.GetFromJsonAsync<JsonArray>("/api/v1/clips/cameras"))![1]!["snapshotUrl"]!;
        var clip = await client.IssueAsync();

        foreach (var (part, changed) in ((string, string)[])
                [("/live/", "/safe/"), (client.Store, other.Store), ("exp=", "exp=1"), ("sig=", "sig=A"), ("&sig=", "&x=")])
        {
            Assert.Equal(
                403, (int)(await client.Http.GetAsync(link.Replace(part, changed, StringComparison.Ordinal))).StatusCode);
        }

        var token = $"{clip["token"]}";
        foreach (var at in (int[])[0, 5, token.Length - 1])
        {
            var forged = token.Remove(at, 1).Insert(at, token[at] == 'a' ? "b" : "a");
            Assert.Equal(404, (int)(await client.Http.GetAsync($"/api/v1/clips/play/{forged}/master.m3u8")).StatusCode);
        }
    }

    [Fact]
    public async Task A_key_from_the_command_line_works_until_it_is_revoked_and_takes_its_links_along()
    {
        Task<string> KeysAsync(params string[] arguments) =>
            ChildProcess.RunAsync(Repository.Egret, ["keys", .. arguments, "--data", server.Egret.Data]);
        var store = (await KeysAsync("set-store", "Kiosk", "--camera", "door:Register")).Trim();
        using var client = new ClipApiClient(
            $"{server.Egret.Http.BaseAddress}",
            store,
            (await KeysAsync("create", "BI", "--store", "Kiosk")).Trim());
        var clip = await client.IssueAsync();
        Assert.Contains(client.Key[..12], await KeysAsync("list"));

        await KeysAsync("revoke", client.Key[..12]);

        using var refused = await client.AskAsync();
        Assert.Equal(
            (401, """{"error":"invalid_api_key"}"""),
            ((int)refused.StatusCode, await refused.Content.ReadAsStringAsync()));
        Assert.Equal(410, (int)(await client.Http.GetAsync($"{clip["playbackUrl"]}")).StatusCode);
        foreach (var file in Directory.GetFiles(server.Egret.Data, "egret.db*"))
            Assert.DoesNotContain(client.Key[13..], await ChildProcess.RunAsync("cat", file));
    }
}
