using Egret.Alerting;
using Egret.Notifier.Broker;
using Egret.Notifier.Channels;
using Egret.Notifier.Rules;
using Egret.Notifier.Sending;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store;
using Egret.Store.Events;
using Egret.Store.Switches;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Notifier;

public static class NotifierRegistration
{
    internal const string Name = "notifier";

    public static IServiceCollection AddNotifier(this IServiceCollection services) => services
        .AddLoops()
        .AddEventStore()
        .AddSwitches()
        .AddMetrics()
        .AddCameraShare(Name)
        .AddSchema(Outbox.Schema)
        .AddSchema(Docket.Schema)
        .AddSchema(ChannelHealth.Schema)
        .AddSchema(LocaleSource.Schema)
        .AddSchema(RetainedCommands.Schema)
        .AddServiceProbe()
        .AddSingleton<ChannelHealth>()
        .AddSingleton<LocaleSource>()
        .AddSingleton<RetainedCommands>()
        .AddSingleton<NotifierHealth>()
        .AddSingleton<Portraits>()
        .AddSingleton<FrigateBridge>()
        .AddSingleton<WatsorBridge>()
        .AddSingleton<Outbox>()
        .AddSingleton<Docket>()
        .AddSingleton<Web>()
        .AddSingleton<Post>()
        .AddSingleton<Couriers>()
        .AddSingleton<IncidentWatcher>()
        .AddSingleton<FaultWatcher>()
        .AddHostedService<NotifierWorker>()
        .AddRpcService<NotifierRpc>();
}
