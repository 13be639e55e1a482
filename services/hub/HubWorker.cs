using System.Text.Json;
using Egret.Config;
using Egret.Hub.Nodes;
using Egret.Hub.Outposts;
using Egret.Hub.Sockets;
using Egret.Hub.Storage;
using Egret.ImageZmq;
using Egret.Platform;
using Egret.Platform.Sharing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Hub;

/// <summary>Runs the hub while the config has one, in one replica at a time, and anew when its settings change.</summary>
internal sealed partial class HubWorker(
    [FromKeyedServices(HubRegistration.Name)] ICameraShare share,
    IServiceProvider services,
    NodeHistoryWriter historyWriter,
    HubLimits limits,
    OutpostReporter outposts,
    HubCounters counters,
    ListenAddress pages,
    Loops loops,
    TimeProvider clock,
    ILogger<HubWorker> logger) : BackgroundService
{
    private const string Name = "The hub";

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        share.WhileLeadingAsync(ct => loops.WhileAsync(Name, config => config.Hub, RunAsync, ct), stoppingToken);

    private static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private async Task RunAsync(HubConfig settings, CancellationToken ct)
    {
        try
        {
            await Task.Yield();
            await ServeAsync(settings, ct);
            counters.ClearFaults();
        }
        catch (Exception error) when (!ct.IsCancellationRequested)
        {
            counters.Report(Name, error is UserErrorException ? error.Message : $"The hub has stopped: {error.Message}");
            throw;
        }
        finally
        {
            counters.Addresses = null;
        }
    }

    private async Task ServeAsync(HubConfig settings, CancellationToken ct)
    {
        T Make<T>(params object[] arguments) => ActivatorUtilities.CreateInstance<T>(services, [settings, .. arguments]);

        IoGuard.Install();
        using var writer = Make<MessageWriter>();
        var queue = new MessageBatchQueue(settings.Queuemax);
        var parser = Make<MessageParser>(queue);
        var subscriber = Make<Subscriber>(parser);
        var addresses = settings.Listen.Select(text => HubConfig.EndPointOf(text, pages.EndPoint.Address)!).Distinct().ToList();
        using var listener = new RequestListener(addresses, settings.Curve.SecretKey?.Reveal(), parser, counters);
        Announce(settings, [.. addresses.Select(address => $"tcp://{address}")]);

        void OnStored()
        {
            historyWriter.Wake();
            subscriber.Wake();
        }

        // The sockets outlast the message writer, so that all that it has taken is answered.
        using var running = CancellationTokenSource.CreateLinkedTokenSource(ct);
        using var closing = running.Token.Register(queue.Close);
        var storing = OnOwnThread(() => queue.Serve(writer, OnStored, clock));
        Task[] parts =
        [
            storing,
            OnOwnThread(() => listener.Serve(until: storing)),
            OnOwnThread(() => subscriber.Serve(until: storing)),
            loops.KeepAsync("The hub's subscriptions", subscriber.ResolveAsync, running.Token),
            loops.KeepAsync("The nodes' history", historyWriter.RunAsync, running.Token),
            loops.KeepAsync("The outposts' events", outposts.RunAsync, running.Token),
            loops.RepeatAsync(
                "The image limit",
                TimeSpan.FromSeconds(5),
                token => limits.FollowImageGbAsync(writer.Images, token),
                running.Token),
            loops.RepeatAsync(
                "The image folders",
                TimeSpan.FromSeconds(2),
                token => Task.Run(() => writer.Images.Trim(Math.Max(limits.ImageGb, writer.Images.WantedGb)), token),
                running.Token),
        ];
        await Task.WhenAny(parts);
        await running.CancelAsync();
        await Task.WhenAll(parts);
    }

    private void Announce(HubConfig settings, List<string> addresses)
    {
        counters.ClearFaults();
        counters.Addresses = addresses;
        var where = addresses is [] ? "no address" : string.Join(" and ", addresses);
        LogListening(logger, where, settings.Subscribe.Count);
        if (settings.PrintSettings && JsonSerializer.SerializeToNode(settings, ConfigJson.Options)!.ToJsonString() is var json)
            LogSettings(logger, json);
    }

    [LoggerMessage(LogLevel.Information, "The hub listens on {Addresses}, and subscribes to {Count} publishers.")]
    private static partial void LogListening(ILogger logger, string addresses, int count);

    [LoggerMessage(LogLevel.Information, "The hub's settings: {Settings}")]
    private static partial void LogSettings(ILogger logger, string settings);
}
