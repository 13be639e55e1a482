using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Rules;
using Egret.Store.Events;

namespace Egret.Notifier.Channels;

/// <summary>Posts JSON, signed as the Standard Webhooks specification has it, so that its libraries can check it.</summary>
internal static class WebhookChannel
{
    private const string KeyPrefix = "whsec_";

    public static async Task SendAsync(
        HttpPoster http, WebhookConfig webhook, NotificationContent notification, DateTimeOffset now, CancellationToken ct)
    {
        var (id, time, body) =
            (notification.Notice.Id, now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture), BodyOf(notification));
        List<(string, string)> headers =
        [
            ("webhook-id", id),
            ("webhook-timestamp", time),
            .. webhook.Headers.Select(header => (header.Key, header.Value.Reveal())),
        ];
        if (webhook.Secret?.Reveal() is { } secret)
            headers.Add(("webhook-signature", Sign(secret, id, time, body)));
        using var content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } };
        HttpPoster.EnsureSuccess(await http.PostAsync(new(webhook.Url.Reveal()), content, headers, ct));
    }

    public static string Sign(string secret, string id, string time, byte[] body)
    {
        var key = secret.StartsWith(KeyPrefix, StringComparison.Ordinal)
            ? Convert.FromBase64String(secret[KeyPrefix.Length..])
            : Encoding.UTF8.GetBytes(secret);
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{id}.{time}."), .. body];
        return $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}";
    }

    private static byte[] BodyOf(NotificationContent notification)
    {
        static string? OrNull(string text) => text is "" ? null : text;
        var notice = notification.Notice;
        var body = new
        {
            notice.Id,
            Type = JsonNamingPolicy.SnakeCaseLower.ConvertName(notice.Kind.ToString()),
            Time = Microseconds.ToSeconds(notice.TimeUs),
            notification.Title,
            notification.Text,
            Rule = OrNull(notice.Rule),
            Camera = OrNull(notice.Camera),
            Node = OrNull(notice.Node),
            notice.Labels,
            notice.Zones,
            IncidentId = notice.Incident(),
            EventId = OrNull(notice.EventId),
            Url = notification.Link,
            ClipUrl = notification.ClipLink,
            notification.Picture,
        };
        return JsonSerializer.SerializeToUtf8Bytes(body, EventJson.Options);
    }
}
