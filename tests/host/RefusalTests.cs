using System.Net;
using System.Net.Sockets;

namespace Egret.Host.Tests;

public sealed class RefusalTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task A_port_in_use()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();

        Assert.Contains(
            $"Cannot listen on {holder.LocalEndpoint}: address already in use",
            await ServeAsync(folder.PathOf("data"), $"{holder.LocalEndpoint}"));
    }

    [Fact]
    public async Task A_data_folder_that_cannot_be_written() =>
        Assert.Contains(
            "cannot be written",
            await ServeAsync(Path.Combine(folder.Write("file", ""), "data"), $"127.0.0.1:{Loopback.FreePort()}"));

    [Fact]
    public async Task A_data_folder_that_another_egret_is_using()
    {
        using var first = await EgretServer.StartAsync("cameras: {}");

        Assert.Contains("Another Egret", await ServeAsync(first.Data, $"127.0.0.1:{Loopback.FreePort()}"));
    }

    [Theory]
    [InlineData("serve --listen nowhere", "--listen")]
    [InlineData("serve --services recorder,toaster", "toaster")]
    [InlineData("analyze FILE", "notes.mp4")]
    [InlineData("analyze FILE --fps 0", "--fps")]
    [InlineData("analyze FILE --camera attic", "attic")]
    [InlineData("demo FILE --data DATA", "notes.mp4")]
    public async Task A_wrong_argument(string command, string named) =>
        Assert.Contains(
            named,
            await RefusalAsync([
                .. command
                    .Split(' ')
                    .Select(word =>
                        word switch
                        {
                            "FILE" => folder.Write("notes.mp4", "milk, eggs"),
                            "DATA" => folder.PathOf("data"),
                            _ => word,
                        }),
            ]));

    public void Dispose() => folder.Dispose();

    /// <returns>The one line that it ends with.</returns>
    private async Task<string> RefusalAsync(params string[] arguments)
    {
        using var egret = new ChildProcess(
            Repository.Egret,
            arguments,
            new Dictionary<string, string?> { ["EGRET_MODELS"] = folder.Root });
        Assert.Equal(1, await egret.WaitForExitAsync());
        Assert.DoesNotContain("   at ", egret.Log);
        return Assert.Single(egret.Errors.Split('\n'), line => line.StartsWith("egret: ", StringComparison.Ordinal));
    }

    private Task<string> ServeAsync(string data, string listen) =>
        RefusalAsync("serve", "--config", folder.Write("config.yml", "cameras: {}"), "--data", data, "--listen", listen);
}
