using System.Net;
using Egret.Config;
using Microsoft.AspNetCore.WebUtilities;

namespace Egret.Notifier.Channels;

/// <summary>The words go in the query, where any character is safe, and the picture is the body.</summary>
internal static class Ntfy
{
    public static async Task SendAsync(Web web, NtfyConfig ntfy, Letter letter, CancellationToken ct)
    {
        var status = await PostAsync(web, ntfy, letter, ct);
        // A server may take no attachments, or no more today.
        if (letter.Picture is not null && (int)status is 400 or 413 or 429)
            status = await PostAsync(web, ntfy, letter with { Picture = null }, ct);
        Web.Judge(status);
    }

    private static async Task<HttpStatusCode> PostAsync(Web web, NtfyConfig ntfy, Letter letter, CancellationToken ct)
    {
        var url = QueryHelpers.AddQueryString(ntfy.Url.Reveal().TrimEnd('/'), new Dictionary<string, string?>
        {
            ["title"] = letter.Title,
            ["message"] = letter.Text,
            ["click"] = letter.Link,
            ["priority"] = $"{ntfy.Priority}",
            ["filename"] = letter.Picture is null ? null : "picture.jpg",
            // The sequence id: on the phone, a repeat takes the place of the first.
            ["sid"] = letter.Notice.Id,
        });
        using var content = new ByteArrayContent(letter.Picture ?? []);
        return await web.PostAsync(
            new(url), content, ntfy.Token is null ? [] : [("Authorization", $"Bearer {ntfy.Token.Reveal()}")], ct);
    }
}
