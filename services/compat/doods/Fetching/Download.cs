using System.Net;
using Egret.Platform;

namespace Egret.Doods.Fetching;

/// <summary>The answer to a GET, with the rule applied at every redirect.</summary>
internal sealed class Download(HttpClient client, HttpResponseMessage response) : IDisposable
{
    private const int MostRedirects = 5;

    public HttpContent Content => response.Content;

    public static async Task<Download> StartAsync(Uri url, UrlRule rule, CancellationToken ct)
    {
        // Cameras ask for Basic or Digest. The password goes to the server that it was written for, and no other.
        var logins = new CredentialCache();
        foreach (var scheme in url.UserInfo == "" ? [] : (string[])["Digest", "Basic"])
        {
            var login = Array.ConvertAll(url.UserInfo.Split(':', 2), Uri.UnescapeDataString);
            logins.Add(new(url, "/"), scheme, new(login[0], login.ElementAtOrDefault(1)));
        }

        var client = new HttpClient(new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            MaxResponseDrainSize = 0,
            Credentials = logins,
            ConnectCallback = async (to, token) => await rule.ConnectAsync(to.DnsEndPoint.Host, to.DnsEndPoint.Port, token),
        });
        try
        {
            return new(client, await FollowAsync(client, url, rule, ct));
        }
        catch (Exception error)
        {
            client.Dispose();
            if (error is not HttpRequestException)
                throw;
            throw error.InnerException as HttpErrorException
                ?? new(502, $"The URL could not be fetched: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
    }

    public void Dispose()
    {
        response.Dispose();
        client.Dispose();
    }

    private static async Task<HttpResponseMessage> FollowAsync(HttpClient client, Uri url, UrlRule rule, CancellationToken ct)
    {
        for (var redirects = 0; redirects <= MostRedirects; redirects++)
        {
            var response = await client.GetAsync(url, HttpCompletionOption.ResponseHeadersRead, ct);
            if (response.IsSuccessStatusCode)
                return response;
            var (status, location) = ((int)response.StatusCode, response.Headers.Location);
            response.Dispose();
            if (status is not (301 or 302 or 303 or 307 or 308) || !Uri.TryCreate(url, location, out var next))
                throw new HttpErrorException(502, $"The URL could not be fetched: {url.Host} answered {status}.");
            url = next.Scheme is "http" or "https"
                ? rule.Check(next.AbsoluteUri)
                : throw new HttpErrorException(403, $"A redirect to a {next.Scheme} URL is not allowed.");
        }

        throw new HttpErrorException(502, $"The URL redirects more than {MostRedirects} times.");
    }
}
