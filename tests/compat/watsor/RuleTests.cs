using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Watsor.Drawing;
using Egret.Watsor.Http;
using Egret.Watsor.Mqtt;
using Egret.Watsor.Video;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Watsor.Tests;

public sealed class RuleTests
{
    [Theory]
    [InlineData(5, 0.6f, 100)]
    [InlineData(5, 0.95f, 105)]
    [InlineData(11, 0.6f, 111)]
    public void A_snapshot_gives_way_to_a_better_score_or_after_ten_seconds(int later, float score, int chosen)
    {
        var evt = new Event { Label = "person", Best = At(100, 0.9f), Latest = At(100 + later, score) };
        var scene = SceneAt(200, ("car", 0));

        Assert.Equal(chosen * Microseconds.PerSecond, SnapshotChoice.Rank("person", [evt], scene)[0][0].TimeUs);
    }

    [Fact]
    public void Boxes_move_between_two_scenes_and_go_when_the_tracker_does()
    {
        var history = new SceneHistory();
        history.Add(SceneAt(1, ("person", 0.2f), ("dog", 0.5f)));
        history.Add(SceneAt(2, ("person", 0.4f)));

        Assert.Empty(history.At(900_000));
        Assert.Equal([0.25, 0.5], history.At(1_250_000).Select(figure => Math.Round(figure.Box.Left, 3)));
        Assert.Equal(0.4f, Assert.Single(history.At(2_100_000)).Box.Left);
        history.Add(null);
        Assert.Empty(history.At(2_100_000));
    }

    [Theory]
    [InlineData("-f rawvideo -pix_fmt rgb24 -i -f mpegts", 10)]
    [InlineData("-r 4 -vsync drop -i -r 30000/1001 -vsync cfr", 4)]
    [InlineData("-framerate 25/2 -i", 12.5)]
    [InlineData("-r 1/0 -i", 10)]
    [InlineData("-r -i", 10)]
    [InlineData("-r 30", 10)]
    public void An_encoder_is_fed_at_the_rate_that_it_takes_its_input_for(string arguments, double fps) =>
        Assert.Equal(fps, new EncoderCommand(new() { Encoder = arguments.Split(' ') }).Fps);

    [Theory]
    [InlineData("-i evil.mp4", "./-i evil.mp4")]
    [InlineData("a b; c.mp4", "a b; c.mp4")]
    public void An_output_is_one_argument_and_never_an_option(string output, string expected) =>
        Assert.Equal(expected, new EncoderCommand(new() { Output = new(output) }).Arguments(new())[^1]);

    [Fact]
    public void A_label_stays_text_on_the_home_page()
    {
        var camera = new CameraConfig { Name = "door", Objects = new() { Track = ["<b>\"a/b"] } };

        var page = HomePage.Of(new() { Cameras = new Dictionary<string, CameraConfig> { ["door"] = camera } });

        Assert.Contains("<a href=\"snapshot/door/%3Cb%3E%22a%2Fb\">&lt;b&gt;&quot;a/b</a>", page);
    }

    [Fact]
    public async Task After_a_burst_of_wrong_passwords_even_the_right_one_has_to_wait()
    {
        var clock = new FakeTimeProvider();
        var config = new LiveConfig(new() { Watsor = new() { Http = new() { Password = new("right") } } });
        var login = new LoginGate(config, new(new(System.Net.IPAddress.Loopback, 8971)), gateway: null!, clock);
        using var services = new ServiceCollection().AddLogging().BuildServiceProvider();
        async Task<int> TryAsync(string password)
        {
            var context = new DefaultHttpContext { RequestServices = services };
            context.Request.Headers.Authorization = $"{WatsorServer.Login($"anyone:{password}")}";
            await login.InvokeAsync(context, _ => Task.CompletedTask);
            return context.Response.StatusCode;
        }

        for (var attempt = 0; attempt < FailureThrottle.Burst; attempt++)
            Assert.Equal(401, await TryAsync("wrong"));
        Assert.Equal(429, await TryAsync("right"));
        clock.Advance(FailureThrottle.Interval);
        Assert.Equal(200, await TryAsync("right"));
    }

    [Fact]
    public async Task Readers_share_one_producer_which_a_slow_one_never_holds_up_and_the_last_one_stops()
    {
        var (starts, stopped) = (0, false);
        var started = new TaskCompletionSource<Action<int>>(TaskCreationOptions.RunContinuationsAsynchronously);
        var fanout = new Fanout<string, int>(async (_, publish, ct) =>
        {
            starts++;
            started.SetResult(publish);
            await Task.Delay(Timeout.Infinite, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            stopped = true;
        });
        var roomy = fanout.ReadAsync("door", new(100), default).Take(50).ToListAsync();
        var slow = fanout.ReadAsync("door", new(2), default).GetAsyncEnumerator();
        var first = slow.MoveNextAsync();

        var publish = await started.Task;
        Enumerable.Range(0, 50).ToList().ForEach(publish);

        Assert.Equal(Enumerable.Range(0, 50), await roomy);
        Assert.False(stopped);
        var got = 0;
        for (var more = await first; more; more = await slow.MoveNextAsync())
            got++;
        Assert.InRange(got, 2, 3);
        Assert.Equal((1, true), (starts, stopped));
    }

    [Fact]
    public void Watsors_states_come_on_a_change_and_every_ten_seconds()
    {
        var report = new WatsorReport("");
        var camera = ConfigFile.Parse("cameras: {yard: 'rtsp://127.0.0.1:1/yard'}").Config!.Cameras["yard"];
        var person = new Scene { Objects = { new SceneObject { Label = "person" } } };

        var told = Enumerable.Range(0, 30).SelectMany(second => report
            .Step(camera, second is >= 12 and < 25 ? person : new(), new(), 0,
                details: false, TimeSpan.FromSeconds(second))
            .Where(message => message.Topic == "detection/person/state")
            .Select(message => $"{second} {message.Text}"));

        Assert.Equal(["0 OFF", "10 OFF", "12 ON", "22 ON", "25 OFF"], told);
    }

    private static Pose At(int seconds, float score) =>
        new() { TimeUs = seconds * Microseconds.PerSecond, Score = score, Box = new() };

    private static Scene SceneAt(int seconds, params (string Label, float Left)[] objects) => new()
    {
        TimeUs = seconds * Microseconds.PerSecond,
        Objects =
        {
            objects.Select(at => new SceneObject { EventId = at.Label, Label = at.Label, Box = new() { Left = at.Left } }),
        },
    };
}
