using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Sending;
using Egret.Platform;
using Egret.Store;
using Egret.Store.Events;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Channels;

/// <summary>Makes one try at sending one message, on whichever kind of channel.</summary>
internal sealed partial class ChannelClient(
    LiveConfig config,
    EventStore eventStore,
    NotificationPictures pictures,
    HttpPoster http,
    LocaleSource locales,
    TimeProvider clock,
    ILogger<ChannelClient> logger)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly MqttPictureConfig Style = new() { Crop = false, Timestamp = false, Height = 1080, Quality = 80 };

    private readonly ConcurrentDictionary<string, bool> partlyRefused = new();

    public static string KindOf(ChannelConfig channel) =>
        channel.Mail is not null ? "mail" : channel.Webhook is not null ? "webhook" : "ntfy";

    /// <exception cref="DeliveryException">It was not taken.</exception>
    public async Task<SendResult> SendAsync(ChannelConfig channel, Notice notice, CancellationToken ct)
    {
        var notification = await WriteAsync(notice, channel.Webhook?.Picture ?? channel.Ntfy?.Picture ?? true, ct);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(ct);
        patience.CancelAfter(Patience);
        try
        {
            if (channel.Webhook is { } webhook)
                await WebhookChannel.SendAsync(http, webhook, notification, clock.GetUtcNow(), patience.Token);
            else if (channel.Ntfy is { } ntfy)
                await NtfyChannel.SendAsync(http, ntfy, notification, patience.Token);
            else if (await MailChannel.SendAsync(channel.Mail!, notification, patience.Token) is [_, ..] refusals)
                return ReportPartial(notice, NotificationContent.OneLine(string.Join(' ', refusals), 400));
            return new();
        }
        catch (Exception error) when (error is not DeliveryException && !ct.IsCancellationRequested)
        {
            throw new DeliveryException(
                Failure.Down,
                patience.IsCancellationRequested ? $"The server did not answer within {Patience.TotalSeconds} seconds."
                : error is UserErrorException ? error.Message
                : $"The server cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "The channel {Channel} does not reach everyone: {Cause}")]
    private static partial void LogPartial(ILogger logger, string channel, string cause);

    private SendResult ReportPartial(Notice notice, string cause)
    {
        if (partlyRefused.TryAdd(notice.Channel, true))
            LogPartial(logger, notice.Channel, cause);
        return new($"{cause} The others have got it.", ReachesSome: true);
    }

    private async Task<NotificationContent> WriteAsync(Notice notice, bool withPicture, CancellationToken ct)
    {
        var current = config.Current;
        Event? evt = null;
        byte[]? picture = null;
        try
        {
            evt = notice.EventId is "" ? null : (await eventStore.FindAsync(notice.EventId, ct))?.Event;
            if (withPicture && evt is not null)
            {
                evt = await eventStore.WaitForPicturesAsync(evt, ct);
                picture = await pictures.OfAsync(evt, Style, ct);
            }
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // The words alone are worth sending.
        }

        var camera = current.Cameras.Values.FirstOrDefault(each => each.Enabled);
        if (withPicture && notice.Kind == NoticeKind.Test && camera is not null)
            picture = await pictures.PresentAsync(camera.Name, ct);
        return NotificationContent.Of(
            notice, current.Cameras.GetValueOrDefault(notice.Camera), await locales.ReadAsync(ct), evt, picture);
    }
}
