using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using static Egret.Notifier.Tests.NotifierHost;

namespace Egret.Notifier.Tests;

public sealed class FaultTests
{
    private const string OnlyA = "rules: {r: {on: [disk_failed], channels: [a]}}";

    [Fact]
    public void An_outage_is_told_once_after_its_delay_and_a_flapping_camera_waits_for_the_cooldown()
    {
        var told = Run(
            Having("rules: {r: {on: [camera_offline], channels: [a], cooldown: 300}}"),
            (second, well) => second is (>= 30 and < 100) or (>= 200 and < 250) or >= 800 ? well : DoorOffline(well),
            restartAt: 180);

        Assert.Equal(
            ["160 a door is offline", "210 a door is back", "500 a door is offline", "810 a door is back"], Titles(told));
    }

    [Fact]
    public void A_camera_that_is_back_for_a_moment_now_and_then_is_offline() => Assert.Equal(
        ["63 a door is offline", "63 b door is offline"],
        Titles(Run(Having(), (second, well) => second % 30 < 3 && second < 890 ? well : DoorOffline(well))));

    [Theory]
    [InlineData("rules: {r: {channels: [a]}}", "a b")]
    [InlineData("enabled: false, rules: {r: {hours: [sun 3-4]}}", "a b")]
    [InlineData("rules: {r: {on: [camera_offline], channels: [b]}}", "b")]
    [InlineData("rules: {r: {on: [disk_failed], channels: [b]}}", "b")]
    [InlineData("rules: {r: {on: [camera_offline], cameras: [yard], channels: [b]}}", "a b")]
    [InlineData("faults: false", "")]
    [InlineData("faults: false, rules: {r: {on: [camera_offline], channels: [b]}}", "b")]
    public void A_fault_goes_out_unless_that_is_turned_off(string keys, string channels) =>
        Assert.Equal(channels, string.Join(' ', Run(Having(keys), (_, well) => DoorOffline(well)).Select(each => each.Channel)));

    [Fact]
    public void One_cameras_faults_can_be_turned_off_and_messages_use_display_names()
    {
        var config = Having("", Cameras.Replace("door:\n", "door:\n    notifications: {faults: false}\n")
            .Replace("yard:\n", "yard:\n    friendly_name: Back yard\n"));

        var told = Run(config, (_, well) => well with { Recorder = new(RecorderStub.Having()) });

        Assert.Equal(["60 a Back yard is offline", "60 b Back yard is offline"], Titles(told));
    }

    [Fact]
    public void A_dead_worker_is_one_message_for_all_cameras_and_a_restart_of_it_is_none()
    {
        var told = Run(
            Having(OnlyA),
            (second, well) => second is (>= 10 and < 20) or (>= 100 and < 400) && second % 40 < 35
                ? well with { Decoder = new(null, "No decoder runs."), Detector = new(null, "No detector runs.") }
                : well,
            restartAt: 300);

        Assert.Equal(["160 a Detection has stopped", "425 a Resolved: Detection has stopped"], Titles(told));
        Assert.StartsWith("No decoder runs. No detector runs.", told[0].Notification.Text);
    }

    [Fact]
    public void A_missing_model_is_told_though_another_stands_in_and_is_not_over_while_the_detector_is_away()
    {
        var told = Run(Having(OnlyA), (second, well) =>
        {
            well.Detector.Value!.CameraError = second < 300 ? "It is not there." : "";
            return second is >= 100 and < 150 ? well with { Detector = new(null, "The detector is not running.") } : well;
        });

        Assert.Equal(
            ["60 a Detection does not run as it is set up", "330 a Resolved: Detection does not run as it is set up"],
            Titles(told));
    }

    [Fact]
    public void A_camera_whose_frames_are_not_analysed_is_told_of()
    {
        var told = Run(Having(OnlyA), (second, well) =>
        {
            well.Tracker.Value!.Cameras[1].IdleSeconds = second;
            return well;
        });

        Assert.Equal(["91 a yard cannot raise alerts"], Titles(told));
    }

    [Theory]
    [InlineData("")]
    [InlineData(OnlyA)]
    [InlineData("rules: {r: {on: [channel_failed], channels: [a]}}")]
    public void A_failing_channel_is_told_of_on_the_others(string keys)
    {
        var told = Run(Having(keys), (second, well) =>
        {
            well.Notifier.Value!.Channels.Add(new ChannelStatus { Name = "a", Error = second < 200 ? "It answered 500." : "" });
            return well;
        });

        Assert.Equal(["60 b The channel a is failing", "210 b Resolved: The channel a is failing"], Titles(told));
    }

    [Fact]
    public void Each_storage_warning_is_told_once_whatever_its_figures_and_a_brief_one_is_not()
    {
        var told = Run(
            Having(OnlyA),
            (second, well) =>
            {
                (string Subject, bool Holds)[] warnings =
                    [("brief", second % 100 < 8), ("days", second < 500), ("held/1", second >= 50)];
                well.Recorder.Value!.StorageWarnings.Add(warnings.Where(each => each.Holds)
                    .Select(each => new StorageWarning { Subject = each.Subject, Message = $"{each.Subject} {second}." }));

                // The recorder restarts, and takes a while to find them again.
                return second is >= 250 and < 290 ? WellServices.Answers() : well;
            },
            restartAt: 250);

        Assert.Equal(
            [
                "30 a Storage needs your attention", "80 a A deletion of footage waits for you to confirm it",
                "560 a Resolved: Storage needs your attention",
            ],
            Titles(told));
        Assert.Equal(["days 30.", "held/1 80."], told.Take(2).Select(each => each.Notification.Text));
        Assert.EndsWith("It said: days 30.", told[2].Notification.Text);
    }

    [Fact]
    public void The_broker_the_database_a_refused_edit_and_a_rule_for_an_unknown_camera_are_faults()
    {
        var config = Having(
            "rules: {r: {on: [disk_failed], channels: [a]}, s: {cameras: [barn]}}", $"{Cameras}hub: {{listen: 5555}}\n");

        var told = Run(
            config,
            (_, well) => well with { Notifier = new(new() { BrokerError = "It is down.", DatabaseError = "It is locked." }) },
            configErrors: ["config.yml:2: There is no such key here."]);

        Assert.Equal(
            [
                "60 a The MQTT broker is not connected", "60 a The database cannot be used",
                "60 a A notification rule names an unknown camera", "300 a The edited config is not in force",
            ],
            Titles(told));
    }

    private static ServiceAnswers DoorOffline(ServiceAnswers well) => well with { Recorder = new(RecorderStub.Having("yard")) };

    private static IEnumerable<string> Titles(List<Told> told) =>
        told.Select(each => $"{each.Second} {each.Channel} {each.Notification.Title}");

    /// <summary>Plays 15 minutes, second by second.</summary>
    private static List<Told> Run(
        EgretConfig config, Func<int, ServiceAnswers, ServiceAnswers> services, int restartAt = -1, string[]? configErrors = null)
    {
        var (policy, locale) = (new FaultNotificationPolicy(), new Locale("", IsGuess: false, TimeZoneInfo.Utc));
        List<Told> told = [];
        for (var second = 0; second < 900; second++)
        {
            if (second == restartAt)
                (policy = new()).Recall(told.Select(each => each.Notification.Notice));
            var nowUs = second * Microseconds.PerSecond;
            var faults = new Faults(config, services(second, WellServices.Answers()), configErrors ?? [], nowUs);
            told.AddRange(policy.Step(new(config, TimeZoneInfo.Utc), faults, nowUs).Select(notice => new Told(
                second,
                notice.Channel,
                NotificationContent.Of(notice, config.Cameras.GetValueOrDefault(notice.Camera), locale, null, null))));
        }

        return told;
    }

    private static EgretConfig Having(string keys = "", string cameras = Cameras) => Parse($$$"""
        {{{cameras}}}
        notifications: {
          channels: {a: {webhook: {url: 'http://127.0.0.1:1'}}, b: {webhook: {url: 'http://127.0.0.1:1'} }}, {{{keys}}} }
        """);

    private sealed record Told(int Second, string Channel, NotificationContent Notification);
}
