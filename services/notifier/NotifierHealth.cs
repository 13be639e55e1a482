using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Broker;
using Egret.Notifier.Channels;
using Egret.Notifier.Sending;
using Egret.Store;

namespace Egret.Notifier;

/// <summary>How the channels, the broker and the database are.</summary>
internal sealed class NotifierHealth(
    LiveConfig config, NotificationOutbox outbox, ChannelHealth channels, LocaleSource locales, FrigateBridge frigate)
{
    public async Task<NotifierStatus> ReadAsync(CancellationToken ct)
    {
        var locale = await locales.ReadAsync(ct);
        var status = new NotifierStatus { LinkUrl = locale.LinkUrl, LinkGuessed = locale.IsGuess, Timezone = locale.Zone.Id };
        if (frigate.Connection is { } connection)
            status.BrokerError = connection.Error ?? "";
        foreach (var (name, settings) in config.Current.Notifications.Channels)
        {
            var channel = new ChannelStatus { Name = name, Kind = ChannelClient.KindOf(settings) };
            status.Channels.Add(channel);
            try
            {
                (channel.Error, channel.ReachesSome) = await channels.ReadAsync(name, settings, ct);
                channel.Waiting = status.DatabaseError is "" ? await outbox.CountWaitingAsync(name, ct) : 0;
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                status.DatabaseError = NotificationContent.OneLine(error.Message, 400);
            }
        }

        return status;
    }
}
