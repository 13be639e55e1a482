using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Sharing;
using Egret.Recorder.Live;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Inputs;

/// <summary>Runs the inputs that the config names, and watches all of them for stalls with one timer.</summary>
internal sealed class InputSupervisor(
    LiveConfig config,
    [FromKeyedServices(RecorderRegistration.Service)] ICameraShare share,
    LiveMediaRouter router,
    HubService.HubServiceClient hub,
    TimeProvider clock,
    ILogger<Input> logger) : BackgroundService
{
    private static readonly (InputRole, Role)[] Roles = [(InputRole.Record, Role.Record), (InputRole.Detect, Role.Detect)];

    private volatile IReadOnlyList<Running> running = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await using var watchdog = clock.CreateTimer(_ => Watch(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
        try
        {
            await foreach (var current in config.FollowAsync(share, stoppingToken))
                await ApplyAsync(current, stoppingToken);
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            await Task.WhenAll(running.Select(each => each.EndAsync()));
            foreach (var each in running)
                each.Input.Broadcaster.Interrupt(GapCause.EgretStopped, "Egret was stopped.", clock.NowUs());
        }
    }

    private async Task ApplyAsync(EgretConfig current, CancellationToken ct)
    {
        List<Input> wanted = [];
        Dictionary<(string, InputRole), InputBroadcaster> routes = [];
        var elsewhere = current.Cameras.Where(camera => camera.Value.Enabled && !share.Holds(camera.Key))
            .Select(camera => camera.Key).ToHashSet();
        foreach (var (name, camera) in current.Cameras.Where(camera => !elsewhere.Contains(camera.Key)))
        {
            foreach (var (served, role) in Roles)
            {
                if (InputSettings.For(camera with { Name = name }, role) is not { } settings)
                    continue;
                var input = wanted.Concat(running.Select(each => each.Input))
                    .FirstOrDefault(other => other.Settings.Camera == name && ConfigJson.Same(other.Settings, settings));
                wanted.Add(input ??= new(settings, clock, logger, hub));
                routes[(name, served)] = input.Broadcaster;
            }
        }

        // The old connection ends first: it hands over its last frames, and some cameras allow only one.
        await Task.WhenAll(running.Where(each => !wanted.Contains(each.Input)).Select(each => each.EndAsync()));
        foreach (var input in wanted)
        {
            // A filter may crop the picture, and ffmpeg states the shape of what comes out.
            var main = routes[(input.Settings.Camera, InputRole.Record)];
            input.Broadcaster.Main = main == input.Broadcaster || input.Settings.VideoFilter is not null ? null : main;
        }

        router.Route(routes, elsewhere);
        running = [.. wanted.Distinct().Select(input => running.FirstOrDefault(each => each.Input == input) ?? Start(input, ct))];
    }

    private static Running Start(Input input, CancellationToken ct)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
        return new(input, stop, Task.Run(() => input.RunAsync(stop.Token), CancellationToken.None));
    }

    private void Watch()
    {
        foreach (var each in running)
            each.Input.Watch();
        router.Flush();
    }

    private sealed record Running(Input Input, CancellationTokenSource Stop, Task Task)
    {
        public async Task EndAsync()
        {
            await Stop.CancelAsync();
            await Task;
            Stop.Dispose();
        }
    }
}
