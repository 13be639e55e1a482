using System.Net;
using System.Security.Cryptography;
using Egret.Config;
using Egret.Detector.Models;
using Egret.Platform;

namespace Egret.Detector.Tests.Models;

public sealed class ModelFinderTests : IDisposable
{
    private static readonly byte[] Model = [0x08, 1, 2, 3];

    private readonly TempFolder folder = new();
    private readonly HttpListener publisher = new();
    private readonly PublishedModel published;

    public ModelFinderTests()
    {
        published = new(
            "model.onnx",
            new($"http://127.0.0.1:{Loopback.FreePort()}/"),
            Convert.ToHexStringLower(SHA256.HashData(Model)));
        publisher.Prefixes.Add(published.Folder.ToString());
    }

    [Fact]
    public async Task A_download_is_checked_and_then_found_in_the_cache()
    {
        var serving = ServeOnceAsync(Model);
        var path = await Find(null);
        await serving;
        publisher.Stop();

        Assert.Equal(Model, await File.ReadAllBytesAsync(path));
        Assert.Equal(path, await Find(null));
    }

    [Fact]
    public async Task A_download_with_another_hash_is_refused_and_not_kept()
    {
        var serving = ServeOnceAsync([0x08, 9]);

        Assert.Contains("not the expected file", (await Assert.ThrowsAsync<UserErrorException>(() => Find(null))).Message);
        await serving;
        Assert.False(Directory.Exists(folder.PathOf("cache")));
    }

    [Fact]
    public async Task A_mirror_may_hold_another_export()
    {
        var serving = ServeOnceAsync([0x08, 9]);

        Assert.Equal([0x08, 9], await File.ReadAllBytesAsync(await Find(published.Folder.ToString())));
        await serving;
    }

    [Fact]
    public async Task A_dead_mirror_is_named_without_its_password()
    {
        var error = await Assert.ThrowsAsync<UserErrorException>(() =>
            Find($"http://me:hunter2@{published.Folder.Authority}/models")
        );

        Assert.Contains("/models/model.onnx", error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
    }

    [Fact]
    public async Task The_named_folder_comes_before_the_cache()
    {
        folder.Write("cache/model.onnx", "old");

        Assert.Equal(folder.Write("mine/model.onnx", "new"), await Find(folder.PathOf("mine")));
    }

    [Theory]
    [InlineData("fox\nbadger\n")]
    [InlineData("\uFEFFFox\r\n\r\nBadger \r\n")]
    [InlineData("1  badger\n0  fox\n")]
    public void Label_files_read_alike_however_they_were_saved(string text) =>
        Assert.Equal(
            ["fox", "badger", "stoat"],
            LabelMap.For(
                ModelSpec.ForCameras(new ModelConfig
                {
                    LabelmapPath = folder.Write("labels.txt", text),
                    Labelmap = new Dictionary<int, string> { [2] = "stoat" },
                }),
                new Families.YoloNasHead { Classes = 3 },
                new Dictionary<string, string>()).All);

    public void Dispose()
    {
        publisher.Close();
        folder.Dispose();
    }

    private Task<string> Find(string? source) => new ModelFinder(published, source, folder.PathOf("cache")).FindAsync(default);

    private async Task ServeOnceAsync(byte[] body)
    {
        publisher.Start();
        (await publisher.GetContextAsync()).Response.Close(body, willBlock: true);
    }
}
