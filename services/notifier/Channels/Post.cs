using System.Collections.Concurrent;
using System.Net;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Rules;
using Egret.Platform;
using Egret.Store;
using Egret.Store.Events;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Channels;

/// <summary>Makes one try at sending one message, on whichever kind of channel.</summary>
internal sealed partial class Post(
    LiveConfig config,
    EventStore events,
    Portraits portraits,
    Web web,
    ListenAddress listen,
    TimeProvider clock,
    ILogger<Post> logger)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly MqttPictureConfig Style = new() { Crop = false, Timestamp = false, Height = 1080, Quality = 80 };

    private readonly ConcurrentDictionary<string, bool> partlyRefused = new();

    public static string KindOf(ChannelConfig channel) =>
        channel.Mail is not null ? "mail" : channel.Webhook is not null ? "webhook" : "ntfy";

    /// <exception cref="DeliveryException">It was not taken.</exception>
    public async Task SendAsync(ChannelConfig channel, Notice notice, CancellationToken ct)
    {
        var letter = await WriteAsync(notice, channel.Webhook?.Picture ?? channel.Ntfy?.Picture ?? true, ct);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(ct);
        patience.CancelAfter(Patience);
        try
        {
            if (channel.Webhook is { } webhook)
                await Webhook.SendAsync(web, webhook, letter, clock.GetUtcNow(), patience.Token);
            else if (channel.Ntfy is { } ntfy)
                await Ntfy.SendAsync(web, ntfy, letter, patience.Token);
            else if (await Mail.SendAsync(channel.Mail!, letter, patience.Token) is [_, ..] refusals)
                ReportPartial(notice, Letter.OneLine(string.Join(' ', refusals), 400));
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

    private void ReportPartial(Notice notice, string cause)
    {
        if (notice.Kind == NoticeKind.Test)
            throw new DeliveryException(Failure.Refused, $"{cause} The others have got it.");
        if (partlyRefused.TryAdd(notice.Channel, true))
            LogPartial(logger, notice.Channel, cause);
    }

    private async Task<Letter> WriteAsync(Notice notice, bool withPicture, CancellationToken ct)
    {
        var current = config.Current;
        Event? visit = null;
        byte[]? picture = null;
        try
        {
            visit = notice.EventId is "" ? null : (await events.FindAsync(notice.EventId, ct))?.Event;
            if (withPicture && visit is not null)
                picture = await portraits.OfAsync(visit, Style, ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // The words alone are worth sending.
        }

        var camera = current.Cameras.Values.FirstOrDefault(each => each.Enabled);
        if (withPicture && notice.Kind == NoticeKind.Test && camera is not null)
            picture = await portraits.PresentAsync(camera.Name, ct);
        return Letter.Of(notice, new Rulebook(current).Zone, current.Notifications.BaseUrl ?? OwnUrl(), visit, picture);
    }

    private string OwnUrl() => listen.EndPoint.Address.Equals(IPAddress.Any) || listen.EndPoint.Address.Equals(IPAddress.IPv6Any)
        ? $"http://{Environment.MachineName}:{listen.EndPoint.Port}"
        : $"http://{listen.EndPoint}";
}
