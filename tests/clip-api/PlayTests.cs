using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Egret.Testing.Archive;

namespace Egret.ClipApi.Tests;

[Collection<OnClipApiServer>]
public sealed class PlayTests(ClipApiServer server)
{
    [Theory]
    [InlineData("door", 52.95, 62.55)]
    [InlineData("door", 53.97, 82.15)]
    [InlineData("door", 56.45, 57.15)]
    [InlineData("hevc", 52.95, 62.55)]
    [InlineData("mjpeg", 58.95, 61.05)]
    public async Task Every_link_gives_the_frames_of_its_window_and_no_other(string camera, double from, double to)
    {
        using var client = await server.OpenStoreAsync();
        var clip = await client.IssueAsync(
            $$"""{"cameraName": "{{camera}}", "fromUtc": "{{ClipApiClient.At(from)}}", "toUtc": "{{ClipApiClient.At(to)}}"}""");
        List<int> frames = [.. ClipApiServer.FramesOf(from, Math.Min(to, 68)), .. ClipApiServer.FramesOf(80, to)];

        var stored = await server.SaveAsync($"{clip["downloadUrl"]}?overlay=0");

        Assert.Equal(frames, await ClipApiServer.FramesInAsync(stored));
        Assert.Equal(frames, await ClipApiServer.FramesInAsync(await server.SaveAsync($"{clip["downloadUrl"]}")));
        Assert.Equal(frames, await ClipApiServer.FramesInAsync($"{clip["playbackUrl"]}"));
        Assert.Equal([(frames[0] + 39) % 40], await ClipApiServer.FramesInAsync($"{clip["snapshotUrl"]}"));
        var played = await Player.PlayAsync(stored);
        Assert.Equal(frames.Count / 10.0, played.Duration, 0.15);
        Assert.Equal(played.Duration, played.SoundSeconds[^1], 0.5);
        Assert.Equal("h264", (string?)(await Player.PlayAsync($"{clip["playbackUrl"]}")).Probe["streams"]![0]!["codec_name"]);
    }

    [Fact]
    public async Task A_window_that_opens_on_a_damaged_file_gives_the_rest_by_every_link()
    {
        using var client = await server.OpenStoreAsync();
        var first =
            Directory.GetFiles($"{server.Egret.Data}/recordings/damaged", "00.48.*", SearchOption.AllDirectories).Single();
        await File.WriteAllBytesAsync(first, new byte[new FileInfo(first).Length]);

        var clip = await client.IssueAsync("""{"cameraName": "damaged"}""");

        Assert.Equal(2.55, (double)clip["footageSeconds"]!);
        Assert.Equal(ClipApiServer.FramesOf(60, 62.55), await ClipApiServer.FramesInAsync($"{clip["playbackUrl"]}"));
        Assert.Equal(
            ClipApiServer.FramesOf(60, 62.55),
            await ClipApiServer.FramesInAsync(await server.SaveAsync($"{clip["downloadUrl"]}")));
        Assert.Equal(ClipApiServer.FramesOf(60, 60.05), await ClipApiServer.FramesInAsync($"{clip["snapshotUrl"]}"));
    }

    [Fact]
    public async Task Only_the_edges_of_a_download_without_the_overlay_are_encoded_anew()
    {
        using var client = await server.OpenStoreAsync();
        var clip = await client.IssueAsync("""{"cameraName": "door"}""");
        var recorded = (await CountedClip.HashesAsync(server.Clip.Replace("safe", "door", StringComparison.Ordinal))).ToHashSet();

        var file = await server.SaveAsync($"{clip["downloadUrl"]}?overlay=0");

        // From the keyframe at second 54 to that at 62.
        Assert.All((await CountedClip.HashesAsync(file))[10..90], hash => Assert.Contains(hash, recorded));
    }

    [Fact]
    public async Task A_download_is_in_the_audit_log_with_its_hash_and_peoples_text_stays_text()
    {
        const string Name = "=cmd|' /C calc'!A0, \"Zoë\":textfile=/etc/passwd[x];%{pts}\\\r\nSet-Cookie: a";
        using var client = await server.OpenStoreAsync();
        var clip = await client.IssueAsync(
            new JsonObject { ["receiptId"] = "../\"TXN\r\n4471", ["userName"] = Name }.ToJsonString());
        using var stranger = new HttpClient();

        using var download = await stranger.GetAsync($"{clip["downloadUrl"]}");
        await ClipApiServer.FramesInAsync($"{clip["playbackUrl"]}");

        var audit = $"/api/stores/{client.Store}/audit";
        var rows = (await server.Egret.GetJsonAsync($"{audit}?q=ZO")).AsArray();
        Assert.Equal(["view", "download", "issue"], rows.Select(row => (string?)row!["action"]).Distinct());
        Assert.All(rows, row => Assert.Equal((Name, client.Key[..12]), ((string?)row!["userName"], (string?)row["caller"])));
        var sha256 = Convert.ToHexStringLower(SHA256.HashData(await download.Content.ReadAsByteArrayAsync()));
        Assert.Equal(
            "overlay",
            (string?)Assert.Single((await server.Egret.GetJsonAsync($"{audit}?sha256={sha256}")).AsArray())!["detail"]);
        Assert.Empty((await server.Egret.GetJsonAsync($"{audit}?q=%25_%25%25x")).AsArray());
        Assert.Equal(
            "key_created",
            (string?)(await server.Egret.GetJsonAsync($"{audit}?before={rows[^1]!["id"]}"))[0]!["action"]);
        Assert.Equal("TXN--4471_door_20250601T120052Z.mp4", download.Content.Headers.ContentDisposition!.FileNameStar);
        Assert.Equal("*", download.Headers.GetValues("Access-Control-Allow-Origin").Single());
        Assert.Contains(",\"'=cmd|' /C calc'!A0, \"\"Zoë\"\":", await server.Egret.Http.GetStringAsync($"{audit}.csv"));
        Assert.DoesNotContain(
            $"{clip["token"]}",
            await server.Egret.Http.GetStringAsync($"{audit}.csv") + server.Egret.Process.Log);
        Assert.DoesNotContain(client.Key, server.Egret.Process.Log);
    }

    [Fact]
    public async Task A_window_that_ends_in_the_future_plays_as_its_footage_arrives()
    {
        using var client = await server.OpenStoreAsync();
        await Eventually.TrueAsync(async () => (await server.Egret.GetJsonAsync("/api/live/recordings")).AsArray().Count > 0);
        var now = DateTime.UtcNow;
        var clip = await client.IssueAsync(
            $$"""{"cameraName": "live", "fromUtc": "{{now.AddSeconds(1):O}}", "toUtc": "{{now.AddSeconds(9):O}}"}""");
        var index = $"{clip["playbackUrl"]}".Replace("master", "index-v1", StringComparison.Ordinal);

        Assert.True((bool)clip["stillRecording"]!);
        // It promises no footage from beyond the moment of its answer.
        Assert.InRange((double)clip["footageSeconds"]!, 0, Math.Max(0, (DateTime.UtcNow - now.AddSeconds(1)).TotalSeconds));
        Assert.Contains("index-v1.m3u8", await client.Http.GetStringAsync($"{clip["playbackUrl"]}"));
        List<string[]> readings = [];
        await Eventually.TrueAsync(async () =>
        {
            var text = await client.Http.GetStringAsync(index);
            readings.Add([.. text.Split('\n').Where(line => line.StartsWith("seg-", StringComparison.Ordinal))]);
            return text.Contains("#EXT-X-ENDLIST", StringComparison.Ordinal);
        });

        Assert.All(readings, reading => Assert.Equal(readings[^1][..reading.Length], reading));
        Assert.Contains(readings, reading => reading.Length > 0 && reading.Length < readings[^1].Length);
        Assert.Equal(80, (await ClipApiServer.FramesInAsync($"{clip["playbackUrl"]}")).Count, tolerance: 4.0);
    }

    [Fact]
    public async Task A_store_can_be_served_from_another_Egret()
    {
        using var site = await server.OpenStoreAsync();
        using var hub = await EgretServer.StartAsync("auth: {enabled: false}\nrestream: {enabled: false}\ncameras: {}");
        using var client = await ClipApiClient.OpenAsync(hub.Http, new
        {
            name = "Head office",
            cameras = (object[])[new { name = "hevc", displayName = "Back" }, new { name = "live" }],
            remote = new { url = server.Egret.Http.BaseAddress, key = site.Key },
        });

        var clip = await client.IssueAsync("""{"cameraName": "hevc", "receiptId": "far"}""");
        var cameras = await ClipApiClient.BodyAsync(await client.Http.GetAsync("/api/v1/clips/cameras"));

        Assert.Equal(9.6, (double)clip["footageSeconds"]!, 0.01);
        Assert.Equal(ClipApiServer.FramesOf(52.95, 62.55), await ClipApiServer.FramesInAsync($"{clip["playbackUrl"]}"));
        var sha256 = Convert.ToHexStringLower(
            SHA256.HashData(await File.ReadAllBytesAsync(await server.SaveAsync($"{clip["downloadUrl"]}?overlay=0"))));
        Assert.Single((await hub.GetJsonAsync($"/api/stores/{client.Store}/audit?sha256={sha256}")).AsArray());
        Assert.Single(
            (await server.Egret.GetJsonAsync($"/api/stores/{site.Store}/audit?sha256={sha256}&receiptId=far")).AsArray());
        Assert.Equal(["Back", "2 · live"], cameras.AsArray().Select(camera => (string?)camera!["displayName"]));
        Assert.Single(await ClipApiServer.FramesInAsync(await server.SaveAsync($"{cameras[1]!["snapshotUrl"]}", "now.jpg")));
        Assert.Contains("camera_not_found", await (await client.AskAsync()).Content.ReadAsStringAsync());
        Assert.DoesNotContain(site.Key, await hub.Http.GetStringAsync("/api/stores") + hub.Process.Log);

        await server.Egret.Http.DeleteAsync($"/api/stores/{site.Store}/keys/{site.Key[..12]}");
        using var refused = await client.Http.GetAsync("/api/v1/clips/cameras");
        Assert.Equal(502, (int)refused.StatusCode);
        Assert.Contains("refused this store", await refused.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_token_marks_its_footage_to_keep_until_it_expires()
    {
        using var client = await server.OpenStoreAsync();
        var asked = DateTimeOffset.UtcNow;

        var clip = await client.IssueAsync("""{"ttlMinutes": 99999}""");

        var mark = JsonNode.Parse(await File.ReadAllTextAsync(
            Path.Combine(server.Egret.Data, "recordings", "keep.marks", $"clip-{$"{clip["token"]}"[3..27]}.json")))!;
        var expires = DateTimeOffset.FromUnixTimeMilliseconds(
            long.Parse((string)mark["expiresUs"]!, CultureInfo.InvariantCulture) / 1000);
        Assert.Equal(("door", $"{TestRecorder.At(52.95)}"), ((string?)mark["camera"], (string?)mark["startUs"]));
        Assert.Equal((DateTime)clip["expiresUtc"]!, expires.UtcDateTime);
        Assert.InRange(expires.AddDays(-1), asked.AddSeconds(-1), DateTimeOffset.UtcNow);
    }
}
