using System.Text.Json.Nodes;

namespace Egret.Host.Tests;

/// <summary>Someone from real footage walks in and stands still, while the whole program is stopped and started.</summary>
[Slow]
public sealed class RestartTests : IAsyncLifetime
{
    // The visitor's left edge by the second.
    private const string Arrives = "if(lt(t,4),-200,100+min(t-4,3)*50)";
    private const string Stands = "250";
    private const string Leaves = "if(lt(t,19),250+max(t-15,0)*60,-200)";
    private const string Absent = "-200";

    private readonly WebhookServer hook = new();
    private Mosquitto broker = null!;
    private MqttListener heard = null!;
    private EgretServer? egret;

    private EgretServer Egret => egret!;

    private static double Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;

    public async ValueTask InitializeAsync()
    {
        broker = await Mosquitto.StartAsync();
        heard = await broker.ListenAsync("frigate/#");
        await hook.StartAsync();
    }

    // In the wide picture, the one look at everything after a start scores the visitor too low to be remembered.
    [Theory]
    [InlineData(Signal.Term, 768)]
    [InlineData(Signal.Kill, 5120)]
    public async Task Someone_who_stands_there_keeps_one_event_until_they_leave(Signal signal, int width)
    {
        var (standing, leaving) = (await FilmAsync(Stands, width), await FilmAsync(Leaves, width));
        var id = await ArriveAsync(width);
        await StopAsync(signal);
        var (stopped, told) = (Now, heard.All.Count);

        // A sighting is told only 10 s after the last one that was, and the first look after the start must be.
        var lastTold = (double)EventMessages("update").Last()["frame_time"]!;
        await Eventually.TrueAsync(() => Now > lastTold + 10);
        await RestartAsync(standing);
        await Eventually.TrueAsync(() => EventMessages("update").Any(evt => (double)evt["frame_time"]! > stopped));

        Assert.Null((await Egret.GetJsonAsync($"/api/events/{id}"))["end_time"]);
        // States are repeated for Home Assistant, and none of them may say that the yard is empty.
        var counts = heard.All.Skip(told).Where(each => each.Topic == "frigate/yard/person");
        Assert.Equal(["1"], counts.Select(each => each.Text).Distinct());
        Assert.Equal("0", heard.On("frigate/yard/person/active")[^1].Text);
        Assert.Single(heard.On("frigate/reviews"), review => review.Text.Contains("\"type\":\"new\""));
        Assert.Single(hook.Posts);

        await StopAsync(signal);
        var stoppedAgain = Now;
        await RestartAsync(leaving);
        await heard.IsAsync("frigate/yard/person", "0");

        Assert.True(await EndAsync(id) > stoppedAgain);
        Assert.Equal([id], EventMessages("new").Select(evt => $"{evt["id"]}"));
        Assert.Equal([id], EventMessages("end").Select(evt => $"{evt["id"]}"));
    }

    [Theory]
    [InlineData(Signal.Term, false)]
    [InlineData(Signal.Kill, true)]
    public async Task What_has_gone_meanwhile_ends_before_the_stop(Signal signal, bool cameraIsRemoved)
    {
        var empty = await FilmAsync(Absent, 768);
        var id = await ArriveAsync(768);
        var seen = (double)EventMessages("update").Last()["frame_time"]!;
        await StopAsync(signal);
        var stopped = Now;

        await RestartAsync(empty, cameraIsRemoved ? "other" : "yard");

        Assert.InRange(await EndAsync(id), seen, stopped);
        Assert.Single((await Egret.GetJsonAsync("/api/events")).AsArray());
    }

    public async ValueTask DisposeAsync()
    {
        egret?.Dispose();
        broker.Dispose();
        await hook.DisposeAsync();
    }

    /// <summary>Longer than any wait in these tests, so that it never starts over.</summary>
    private static async Task<string> FilmAsync(string left, int width) =>
        await Stage.MakeAsync(
            "standing.mp4",
            [
                "-framerate", "5", "-i", await Stage.EmptyAsync(), "-ss", "64", "-t", "0.1", "-i", Prerequisite.DemoFootage,
                "-filter_complex",
                "[0]format=yuv420p,loop=-1:1[scene];[1]crop=88:188:320:362,scale=44:94,loop=-1:1,setpts=N/5/TB[visitor];" +
                $"[scene][visitor]overlay=x='{left}':y=420,pad={width}:576",
                "-t", "120", "-c:v", "libx264", "-preset", "ultrafast", "-g", "10",
            ]);

    private static string Cameras(string film, string camera = "yard") => $"cameras: {{{camera}: '{film}'}}";

    private string Settings() => $$$"""
        auth: {enabled: false}
        restream: {enabled: false}
        mqtt: {host: 127.0.0.1, port: {{{broker.Port}}}}
        detect: {stationary: {threshold: 15}}
        notifications:
          channels:
            me: {webhook: {url: '{{{hook.Url}}}'}}
        """;

    private async Task<string> ArriveAsync(int width)
    {
        egret = await EgretServer.StartDetectingAsync(Settings(), Cameras(await FilmAsync(Arrives, width)));
        await Eventually.TrueAsync(() => EventMessages("update").Any(evt => (bool)evt["stationary"]!));
        await hook.TakenAsync(1);
        await Eventually.TrueAsync(async () =>
            (await Egret.Http.GetStringAsync("/api/notifications/messages")).Contains("\"sent\""));
        return $"{Assert.Single(EventMessages("new"))["id"]}";
    }

    private async Task StopAsync(Signal signal)
    {
        Egret.Process.Send(signal);
        await Egret.Process.WaitForExitAsync();
        await heard.IsAsync("frigate/available", "offline");
        Assert.DoesNotContain("Exception", Egret.Process.Log);
    }

    private async Task RestartAsync(string film, string camera = "yard")
    {
        await File.WriteAllTextAsync(Egret.ConfigPath, $"{Settings()}\n{Cameras(film, camera)}");
        await Egret.RestartAsync();
    }

    private async Task<double> EndAsync(string id) =>
        (double)await Eventually.FindAsync(async () => (await Egret.GetJsonAsync($"/api/events/{id}"))["end_time"]);

    private IEnumerable<JsonNode> EventMessages(string type) => heard.On("frigate/events")
        .Select(message => JsonNode.Parse(message.Text)!)
        .Where(message => $"{message["type"]}" == type)
        .Select(message => message["after"]!);
}
