using Egret.Notifier.Broker;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using Egret.Notifier.Sending;
using Egret.Platform.Sharing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Notifier;

/// <summary>Runs the notifier's parts, in one replica at a time. Each sleeps until the config asks for it.</summary>
internal sealed class NotifierWorker(
    [FromKeyedServices(NotifierRegistration.Name)] ICameraShare share,
    FrigateBridge frigate,
    IncidentWatcher incidents,
    FaultWatcher faults,
    NotificationDispatcher dispatcher,
    ChannelHealth channels,
    LocaleSource locales) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => share.WhileLeadingAsync(LeadAsync, stoppingToken);

    private Task LeadAsync(CancellationToken ct)
    {
        channels.ClearCache();
        locales.ClearCache();
        return Task.WhenAll(frigate.RunAsync(ct), incidents.RunAsync(ct), faults.RunAsync(ct), dispatcher.RunAsync(ct));
    }
}
