using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Channels;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Sending;

/// <summary>Runs a <see cref="NotificationSender"/> for each channel, so that a dead one delays no other.</summary>
internal sealed class NotificationDispatcher(
    NotificationOutbox outbox,
    ChannelClient channelClient,
    ChannelHealth health,
    Loops loops,
    IMeterFactory meters,
    TimeProvider clock,
    ILogger<NotificationSender> logger)
{
    private readonly ConcurrentDictionary<string, NotificationSender> senders = new();
    private readonly Counter<long> attempts = meters.Create("Egret.Notifier").CreateCounter<long>(
        "egret.notifier.attempts", description: "Tries at sending a message, by channel and result.");

    public Task RunAsync(CancellationToken ct) => loops.EachAsync<ChannelConfig>(
        current => current.Notifications.Channels.Select(channel => (channel.Key, channel.Value)),
        (name, channel, running) => Of(name).RunAsync(channel, running),
        ct);

    /// <summary>Returns once the messages are stored.</summary>
    public async Task EnqueueAsync(IReadOnlyList<Notice> notices, CancellationToken ct)
    {
        if (notices.Count > 0)
            await outbox.AddAsync(notices, clock.NowUs(), ct);
        foreach (var notice in notices)
            Of(notice.Channel).Wake();
    }

    /// <summary>For a message that cannot be stored. It lasts as long as this process.</summary>
    public void HandOver(Notice notice) => Of(notice.Channel).Take(notice);

    private NotificationSender Of(string channel) =>
        senders.GetOrAdd(channel, _ => new(channel, outbox, channelClient, health, attempts, clock, logger));
}
