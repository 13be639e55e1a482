using Egret.Alerting;
using Egret.Mqtt;
using Egret.Notifier.Broker;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using Egret.Notifier.Sending;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Notifier;

public static class NotifierRegistration
{
    internal const string Name = "notifier";

    public static IServiceCollection AddNotifier(this IServiceCollection services) => services
        .AddLoops()
        .AddEventStore()
        .AddSwitchCommands()
        .AddMetrics()
        .AddCameraShare(Name)
        .AddSchema(NotificationOutbox.Schema)
        .AddSchema(PendingIncidentStore.Schema)
        .AddSchema(ChannelHealth.Schema)
        .AddSchema(LocaleSource.Schema)
        .AddServiceProbe()
        .AddSingleton<ChannelHealth>()
        .AddSingleton<LocaleSource>()
        .AddSingleton<NotifierHealth>()
        .AddSingleton<NotificationPictures>()
        .AddSingleton<FrigateBridge>()
        .AddSingleton<NotificationOutbox>()
        .AddSingleton<PendingIncidentStore>()
        .AddSingleton<HttpPoster>()
        .AddSingleton<ChannelClient>()
        .AddSingleton<NotificationDispatcher>()
        .AddSingleton<IncidentWatcher>()
        .AddSingleton<FaultWatcher>()
        .AddHostedService<NotifierWorker>()
        .AddRpcService<NotifierRpc>();
}
