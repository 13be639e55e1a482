using Egret.Testing.Archive;
using static Egret.Host.Tests.Playback.RecordedServer;

namespace Egret.Host.Tests.Playback;

/// <summary>Data folders that released versions wrote. They are never rewritten: a new format adds a folder.</summary>
public sealed class OldDataTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("0.1.0", true)]
    [InlineData("0.1.0", false)]
    public async Task Every_version_opens_them_with_or_without_their_index(string version, bool withIndex)
    {
        await ChildProcess.RunAsync("cp", "-rT", Repository.PathOf($"tests/host/Playback/data/{version}"), folder.Root);
        if (!withIndex)
            File.Delete(folder.PathOf("recordings.db"));
        using var egret = await EgretServer.StartAsync(ConfigOf("door", "yard"), folder.Root);
        var range = $"?after={Noon - 60}&before={Noon + 60}";
        async Task<int> FramesAsync(string path) => (await Player.PlayAsync($"{egret.Http.BaseAddress}{path}")).Frames.Count;
        async Task<List<T>> ListAsync<T>(string path, string key) =>
            [.. (await egret.GetJsonAsync(path)).AsArray().Select(item => item![key]!.GetValue<T>())];

        // The yard's file was being written when its recorder was killed.
        await Eventually.TrueAsync(async () => await ListAsync<double>($"/api/yard/recordings{range}", "duration") is [3.6]
            && await ListAsync<double>($"/api/door/recordings{range}", "duration") is [2, 2, 2]);
        Assert.Equal([0, 2, 0], await ListAsync<int>($"/api/door/recordings{range}", "motion"));
        Assert.Equal("password_refused", (await ListAsync<string>($"/api/door/recordings/gaps{range}", "cause"))[0]);
        Assert.Equal(60, await FramesAsync($"vod/door/start/{Noon - 60}/end/{Noon + 60}/master.m3u8"));
        Assert.Equal(36, await FramesAsync($"api/yard/start/{Noon}/end/{Noon + 60}/clip.mp4"));

        var evt = (await egret.GetJsonAsync("/api/events")).AsArray().Single()!;
        Assert.Equal(("person", true), ((string)evt["label"]!, (bool)evt["retain_indefinitely"]!));
        Assert.Equal(40, await FramesAsync($"api/events/{evt["id"]}/clip.mp4"));
        Assert.Equal(1, await FramesAsync($"api/events/{evt["id"]}/thumbnail.jpg"));
        Assert.Equal(["alert"], await ListAsync<string>($"/api/review{range}", "severity"));
        Assert.Equal(20, await FramesAsync((await ListAsync<string>("/api/exports", "video_path")).Single()[1..]));
    }

    public void Dispose() => folder.Dispose();
}
