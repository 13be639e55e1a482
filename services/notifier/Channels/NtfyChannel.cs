using System.Net;
using Egret.Config;
using Microsoft.AspNetCore.WebUtilities;

namespace Egret.Notifier.Channels;

/// <summary>The words go in the query, where any character is safe, and the picture is the body.</summary>
internal static class NtfyChannel
{
    public static async Task SendAsync(HttpPoster http, NtfyConfig ntfy, NotificationContent notification, CancellationToken ct)
    {
        var status = await PostAsync(http, ntfy, notification, ct);
        // A server may take no attachments, or no more today.
        if (notification.Picture is not null && (int)status is 400 or 413 or 429)
            status = await PostAsync(http, ntfy, notification with { Picture = null }, ct);
        HttpPoster.EnsureSuccess(status);
    }

    private static async Task<HttpStatusCode> PostAsync(
        HttpPoster http, NtfyConfig ntfy, NotificationContent notification, CancellationToken ct)
    {
        var url = QueryHelpers.AddQueryString(ntfy.Url.Reveal().TrimEnd('/'), new Dictionary<string, string?>
        {
            ["title"] = notification.Title,
            ["message"] = notification.Text,
            ["click"] = notification.Link,
            ["priority"] = $"{ntfy.Priority}",
            ["filename"] = notification.Picture is null ? null : "picture.jpg",
            // The sequence id: on the phone, a repeat takes the place of the first.
            ["sid"] = notification.Notice.Id,
        });
        using var content = new ByteArrayContent(notification.Picture ?? []);
        return await http.PostAsync(
            new(url), content, ntfy.Token is null ? [] : [("Authorization", $"Bearer {ntfy.Token.Reveal()}")], ct);
    }
}
