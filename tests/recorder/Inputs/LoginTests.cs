using Egret.Contracts;
using Egret.Recorder.Inputs;
using static Egret.Recorder.Tests.Inputs.LiveRecorder;

namespace Egret.Recorder.Tests.Inputs;

public sealed class LoginTests
{
    private const string Secret = "Xq@Zw#Vk^Jy!";

    [Theory, Slow]
    [InlineData("basic")]
    [InlineData("digest")]
    public async Task Special_characters_connect_as_typed_and_escaped_and_are_never_shown(string method)
    {
        using var camera = await PublishedCamera.StartAsync(settings: $$"""
            rtspAuthMethods: [{{method}}]
            authInternalUsers:
              - { user: any, permissions: [{ action: publish }] }
              - { user: admin, pass: "{{Secret}}", permissions: [{ action: read }] }
            """);
        string With(string password) => camera.Url.Replace("://", $"://admin:{password}@", StringComparison.Ordinal);
        await using var recorder = new LiveRecorder(ConfigOf(
            Camera("cam", With($"{Secret}%")),
            Camera("typed", With(Secret)),
            Camera("escaped", With(Uri.EscapeDataString(Secret))),
            Camera("child", With(Secret), "-rtsp_transport", "tcp"),
            Camera("wrong_child", With($"{Secret}%"), "-rtsp_transport", "tcp")));

        foreach (var name in new[] { "typed", "escaped", "child" })
            await Eventually.TrueAsync(async () => (await recorder.StatusAsync(name)).Online);
        await Eventually.TrueAsync(
            async () => (await recorder.StatusAsync("wrong_child")).Error.Contains("login", StringComparison.Ordinal));

        Assert.Equal(GapCause.PasswordRefused, (await recorder.InterruptionAsync()).Cause);
        Assert.DoesNotMatch("Xq|Zw|Vk|Jy", string.Join('\n', recorder.Log) + await recorder.Client.GetStatusAsync(new()));
    }

    // MediaMTX allows no % in a password, so a relay asks for this one.
    [Theory, Slow]
    [InlineData("50%25off", "50%off")]
    [InlineData("50%off", "50%off")]
    [InlineData("50%41/?", "50%41/?")]
    public async Task A_percent_sign_is_tried_as_an_escape_and_as_itself(string typed, string real)
    {
        var expected = Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes($"admin:{real}"));
        using var camera = await PublishedCamera.StartAsync();
        using var relay = new RtspRelay(camera.Server)
        {
            OnRequest = request => request.Contains($"Basic {expected}\r", StringComparison.Ordinal)
                ? null
                : "RTSP/1.0 401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"camera\"\r\n\r\n",
        };
        await using var recorder = new LiveRecorder(relay.Url.Replace("://", $"://admin:{typed}@", StringComparison.Ordinal));

        await recorder.RunAsync(frames: 1);

        Assert.Empty(recorder.Interruptions);
    }

    [Theory]
    [InlineData("rtsp://admin:a@b#c/d?e@cam.lan:554/live", "rtsp://cam.lan:554/live", "a@b#c/d?e")]
    [InlineData(" RTSP://admin:123/x@10.0.0.2/live?channel=1&subtype=0 ", "rtsp://10.0.0.2/live?channel=1&subtype=0", "123/x")]
    [InlineData("rtsp://admin:x@[::1]:554/live?mail=a@b", "rtsp://[::1]:554/live?mail=a@b", "x")]
    [InlineData("rtsp://admin@cam/live", "rtsp://cam/live", "")]
    [InlineData("rtsp://10.0.0.2:554/user=admin&password=a@b", "rtsp://10.0.0.2:554/user=admin&password=a@b", null)]
    [InlineData("http://cam:81/video?user=a@b", "http://cam:81/video?user=a@b", null)]
    public void A_login_is_told_from_the_address(string typed, string address, string? password)
    {
        var url = CameraUrl.Parse(typed);

        Assert.Equal((address, password), (url.Text, url.Logins.SingleOrDefault()?.Password));
    }

    [Theory]
    [InlineData("rtsps://cam:1/other", true)]
    [InlineData("/other", true)]
    [InlineData("rtsps://elsewhere/live", false)]
    [InlineData("rtsp://cam/live", false)]
    public void A_login_follows_a_redirect_only_to_the_same_host(string location, bool follows) =>
        Assert.Equal(follows, CameraUrl.Parse("rtsps://admin:x@cam/live").RedirectedTo(location).Logins.Any());
}
