using System.Net;
using System.Net.Sockets;
using System.Text;
using Egret.Doods.Fetching;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

/// <summary>The server here allows 127.0.0.1 alone, so the rest of loopback stands in for what must not be reached.</summary>
public sealed class UrlTests(DoodsServer server)
{
    [Theory]
    [InlineData("192.168.1.10", "", true)]
    [InlineData("127.0.0.1", "", true)]
    [InlineData("2001:db8::1", "", true)]
    [InlineData("169.254.169.254", "", false)]
    [InlineData("::ffff:169.254.169.254", "", false)]
    [InlineData("64:ff9b::a9fe:a9fe", "", false)]
    [InlineData("2852039166", "", false)]
    [InlineData("fe80::1%1", "", false)]
    [InlineData("fd00:ec2::254", "", false)]
    [InlineData("100.100.100.200", "", false)]
    [InlineData("0.0.0.0", "", false)]
    [InlineData("::", "", false)]
    [InlineData("239.1.1.1", "", false)]
    [InlineData("::ffff:192.168.1.10", "192.168.1.0/24", true)]
    [InlineData("127.0.0.1", "192.168.1.0/24 10.0.0.5", false)]
    [InlineData("10.0.0.5", "192.168.1.0/24 10.0.0.5", true)]
    [InlineData("169.254.3.3", "169.254.3.0/24", true)]
    [InlineData("169.254.169.254", "0.0.0.0/0", false)]
    [InlineData("::169.254.169.254", "", false)]
    [InlineData("::1", "", true)]
    public void The_rule_judges_an_address(string address, string networks, bool allowed) =>
        Assert.Equal(allowed, RuleFor(networks, hasKey: true).Allows(IPAddress.Parse(address)));

    [Theory]
    [InlineData("192.168.1.10", "", true)]
    [InlineData("127.0.0.1", "", false)]
    [InlineData("127.9.9.9", "", false)]
    [InlineData("::1", "", false)]
    [InlineData("::ffff:127.0.0.2", "", false)]
    [InlineData("64:ff9b::7f00:1", "", false)]
    [InlineData("0.0.0.0", "", false)]
    [InlineData("169.254.169.254", "", false)]
    [InlineData("fe80::1", "", false)]
    [InlineData("127.0.0.1", "0.0.0.0/0", false)]
    [InlineData("127.0.0.1", "127.0.0.0/8", true)]
    [InlineData("127.0.0.1", "127.0.0.1", true)]
    public void Without_a_key_loopback_is_closed_too_unless_it_is_listed(string address, string networks, bool allowed) =>
        Assert.Equal(allowed, RuleFor(networks, hasKey: false).Allows(IPAddress.Parse(address)));

    [Theory]
    [InlineData("frame.jpg", "")]
    [InlineData("redirect?to=/frame.jpg", "")]
    [InlineData("locked", "me:p%40ss@")]
    [InlineData("clip.mp4", "")]
    [InlineData("mjpeg", "")]
    public async Task A_url_gives_its_picture_or_its_first_frame(string path, string login)
    {
        var (_, answer) = await server.DetectAsync(Request(server.UrlOf(path).Replace("//", $"//{login}")));

        Assert.True(SeesWalker(answer), $"{answer}");
    }

    [Theory]
    [InlineData("locked", 502, "answered 401")]
    [InlineData("redirect", 502, "more than 5 times")]
    [InlineData("redirect?to=ftp://127.0.0.1/x", 403, "redirect to a ftp URL")]
    [InlineData("endless.jpg", 413, "32 MiB")]
    [InlineData("list.m3u8", 400, "no picture or video")]
    public async Task A_url_that_gives_none_is_refused_without_its_password(string path, int expected, string cause)
    {
        server.Folder.Write(
            "list.m3u8", $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{server.UrlOf("clip.mp4")}\n#EXT-X-ENDLIST\n");

        var (status, answer) = await server.DetectAsync(Request(server.UrlOf(path).Replace("http://", "http://me:hunter2@")));

        Assert.Equal(expected, status);
        Assert.Contains(cause, (string?)answer["error"]);
        Assert.DoesNotContain("hunter2", $"{answer}{(await server.ReadyAsync()).Process.Log}");
    }

    [Fact]
    public async Task Neither_a_file_nor_a_refused_address_is_reached_directly_or_by_a_redirect()
    {
        await server.ReadyAsync();
        using TcpListener refused = new(IPAddress.Parse("127.0.0.2"), 0), camera = new(IPAddress.Loopback, 0);
        refused.Start();
        camera.Start();
        var redirecting = RedirectRtspAsync(camera, $"rtsp://{refused.LocalEndpoint}/x");
        string[] urls =
        [
            $"file://{server.Folder.PathOf("frame.jpg")}",
            $"concat:{server.Folder.PathOf("frame.jpg")}",
            $"http://{refused.LocalEndpoint}/",
            $"rtsp://{refused.LocalEndpoint}/",
            server.UrlOf($"redirect?to=http://{refused.LocalEndpoint}/"),
            $"rtsp://{camera.LocalEndpoint}/x",
        ];

        foreach (var url in urls)
            Assert.Equal((url, 403), (url, (await server.DetectAsync(Request(url))).Status));

        await redirecting;
        Assert.False(refused.Pending());
    }

    [Fact]
    public async Task A_name_is_judged_by_what_it_resolves_to()
    {
        var refusal = await Assert.ThrowsAsync<Platform.HttpErrorException>(
            () => new UrlRule(new() { Networks = ["127.0.0.2"] }, hasKey: true).ResolveAsync("localhost", default));

        Assert.Equal(403, refusal.Status);
    }

    private static UrlRule RuleFor(string networks, bool hasKey) =>
        new(new() { Networks = networks.Split(' ', StringSplitOptions.RemoveEmptyEntries) }, hasKey);

    private static async Task RedirectRtspAsync(TcpListener camera, string to)
    {
        using var client = await camera.AcceptTcpClientAsync();
        await client.GetStream().ReadAtLeastAsync(new byte[1024], 1);
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"RTSP/1.0 302 Moved\r\nCSeq: 1\r\nLocation: {to}\r\n\r\n"));
    }
}
