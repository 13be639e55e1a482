using Egret.ConfigBuilder.Git;
using Egret.Platform;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.ConfigBuilder.Tests;

public sealed class FollowerTests : IDisposable
{
    private readonly Site site = new();
    private readonly TempFolder target = new();

    private string Out => target.PathOf("later/config.yml");

    public void Dispose()
    {
        site.Dispose();
        target.Dispose();
    }

    [Fact]
    public async Task Commit_that_could_not_be_delivered_is_tried_again()
    {
        var commit = await site.CommitAsync();
        using var follower = Follow(site.Folder.Root);
        await Assert.ThrowsAsync<UserErrorException>(() => follower.PollAsync(CancellationToken.None));

        Directory.CreateDirectory(target.PathOf("later"));

        Assert.True(await follower.PollAsync(CancellationToken.None));
        Assert.StartsWith($"# Built from commit {commit}\n", File.ReadAllText(Out));
    }

    [Fact]
    public async Task Service_waits_for_the_repository_and_follows_it()
    {
        Directory.CreateDirectory(target.PathOf("later"));
        using var follower = Follow($"file://{site.Folder.Root}");
        using var stop = new CancellationTokenSource();
        var running = follower.RunAsync(TimeSpan.FromMilliseconds(100), stop.Token);

        foreach (var camera in (string[])["gate", "yard"])
        {
            site.Camera(camera, $"rtsp_url: rtsp://{camera}/1");
            var commit = await site.CommitAsync();
            await Eventually.TrueAsync(() => File.Exists(Out) && File.ReadAllText(Out).Contains(commit));
        }

        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.Contains("rtsp://yard/1", File.ReadAllText(Out));
    }

    [Fact]
    public async Task Symlink_in_a_commit_is_not_followed()
    {
        File.CreateSymbolicLink(site.Folder.PathOf("src/mqtt.yml"), target.Write("private.yml", "mqtt: {password: hunter2}"));
        await site.CommitAsync();
        using var follower = Follow(site.Folder.Root);

        Assert.False(await follower.PollAsync(CancellationToken.None));
    }

    [Fact]
    public async Task Token_in_the_url_stays_out_of_the_error()
    {
        using var follower = Follow($"http://user:hunter2@127.0.0.1:{Loopback.FreePort()}/cameras.git");

        var error = await Assert.ThrowsAsync<UserErrorException>(() => follower.PollAsync(CancellationToken.None));

        Assert.StartsWith("git cannot read http://*:*@127.0.0.1", error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
    }

    private GitFollower Follow(string url) =>
        new(new(new(url), Subfolder: "src"), site.Options with { Out = Out }, TimeProvider.System, NullLogger.Instance);
}
