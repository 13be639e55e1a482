using Egret.Config;
using Egret.Contracts;
using Egret.Mqtt;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store.Switches;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Watsor.Mqtt;

/// <summary>Watsor's topics and commands. Each camera has a connection of its own, since each has a will.</summary>
internal sealed class WatsorBridge(
    LiveConfig config,
    IBus bus,
    SwitchStore switches,
    SwitchCommands commands,
    RetainedCommands retained,
    RecorderService.RecorderServiceClient recorder,
    DecoderService.DecoderServiceClient decoder,
    TrackerService.TrackerServiceClient tracker,
    Loops loops,
    TimeProvider clock,
    [FromKeyedServices("notifier")] ICameraShare share,
    ILogger<WatsorBridge> logger) : BackgroundService
{
    private volatile RecorderStatus? inputs;
    private volatile DecoderStatus? analysis;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => share.WhileLeadingAsync(RunAsync, stoppingToken);

    private Task RunAsync(CancellationToken ct) => loops.WhileAsync(
        "Watsor's topics",
        current => current.Watsor is { MqttTopics: true } ? BrokerSettings.Of(current) : null,
        (mqtt, running) => Task.WhenAll(
            loops.RepeatAsync("Watsor's topics", TimeSpan.FromSeconds(2), AskForRatesAsync, running),
            loops.EachAsync(
                current => current.Cameras.Keys.Select(camera => (camera, camera)),
                (camera, _, each) => RunCameraAsync(mqtt, camera, each),
                running)),
        ct);

    private async Task AskForRatesAsync(CancellationToken ct)
    {
        inputs = await BriefCall.OrNullAsync(options => recorder.GetStatusAsync(new(), options), ct);
        analysis = await BriefCall.OrNullAsync(options => decoder.GetStatusAsync(new(), options), ct);
    }

    private Task RunCameraAsync(MqttConfig mqtt, string camera, CancellationToken ct)
    {
        var root = $"watsor/cameras/{camera}/";
        var (wakeup, report, started) = (new WakeSignal(clock), new WatsorReport(root), clock.GetTimestamp());
        var details = false;
        var connection = new MqttConnection(mqtt.Broker(camera), clock, logger)
        {
            Will = new(root + "available", "offline", 1, retain: true),
            Subscriptions = [root + "command"],
            Receive = (message, running) =>
                commands.ObeyAsync(message.Topic, message.Command(), () => ReceiveAsync(message, running)),
        };
        connection.Publish(new(root + "available", "online", 1, retain: true));
        return Task.WhenAll(
            connection.RunAsync(ct),
            loops.KeepAsync(camera, running => bus.WatchAsync(Topics.Events, camera, _ => Wake(true), running), ct),
            loops.KeepAsync(
                camera,
                running => bus.WatchAsync(Topics.Observations, camera, seen => Wake(seen.Examined.Count > 0), running),
                ct),
            loops.KeepAsync(camera, ReportAsync, ct));

        ValueTask Wake(bool matters)
        {
            if (matters)
                wakeup.Set();
            return ValueTask.CompletedTask;
        }

        // The details are off at each start, so that a retained command for them is always wanted.
        Task ReceiveAsync(MqttMessage message, CancellationToken running) =>
            message.Command().Contains("details", StringComparison.OrdinalIgnoreCase)
                ? ObeyAsync(message.Command(), running)
                : retained.RunUnlessRepeatedAsync(message, () => ObeyAsync(message.Command(), running), running);

        async Task ObeyAsync(string command, CancellationToken running)
        {
            switch (command.ToLowerInvariant().Split('=', StringSplitOptions.TrimEntries))
            {
                case [("on" or "off") and var state]:
                    await switches.SetAsync(camera, Switch.Enabled, SwitchCommands.ParseFlag(state), running);
                    break;
                case ["fps", var rate]:
                    await switches.SetAsync(camera, Switch.FpsLimit, SwitchCommands.ParseWhole(rate), running);
                    break;
                case ["details", var flag]:
                    details = SwitchCommands.ParseFlag(flag) == 1;
                    break;
                default:
                    throw new SwitchRefusedException("The commands are ON, OFF, fps = N and details = on or off.");
            }

            wakeup.Set();
        }

        async Task ReportAsync(CancellationToken running)
        {
            while (config.Current.Cameras.GetValueOrDefault(camera) is { } settings)
            {
                var scene = await BriefCall.OrNullAsync(
                    options => tracker.GetSceneAsync(new() { Camera = camera }, options), running)
                    ?? new();
                var rates = analysis?.Cameras.FirstOrDefault(status => status.Camera == camera) ?? new();
                var input = inputs?.Inputs.FirstOrDefault(each => each.Camera == camera && each.Roles.Contains(InputRole.Detect));
                var now = clock.GetElapsedTime(started);
                foreach (var message in report.Step(settings, scene, rates, input?.Fps ?? 0, details, now))
                    connection.Publish(message);
                if (scene.Objects.Count > 0 && switches.ValueOf(camera, Switch.FpsLimit) > 0)
                    await switches.SetAsync(camera, Switch.FpsLimit, 0, running);
                await wakeup.WaitAsync(TimeSpan.FromSeconds(1), running);
            }
        }
    }
}
