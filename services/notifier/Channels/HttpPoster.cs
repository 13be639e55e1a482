using System.Net;
using System.Text;

namespace Egret.Notifier.Channels;

/// <summary>Posts to other people's servers. A URL is a secret, so neither it nor the answer's body goes into a cause.</summary>
internal sealed class HttpPoster : IDisposable
{
    // A redirect would turn the POST into a GET that succeeds, or carry the headers elsewhere.
    private readonly Lazy<HttpMessageInvoker> http = new(() => new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        ActivityHeadersPropagator = null,
    }));

    /// <summary>Throws unless the status is one of success.</summary>
    public static void EnsureSuccess(HttpStatusCode status)
    {
        var answered = $"The server answered {(int)status} ({status})";
        if ((int)status is < 200 or >= 300)
        {
            throw (int)status switch
            {
                401 or 403 => new DeliveryException(Failure.Login, $"{answered}: it refused the login or the signature."),
                < 400 => new(Failure.Down, $"{answered}. Redirects are not followed: use the URL that it leads to."),
                404 or 405 or 410 => new(Failure.Down, $"{answered}. Check the URL."),
                429 => new(Failure.Limited, $"{answered}: it has had more messages than it allows."),
                408 or > 500 => new(Failure.Down, $"{answered}."),
                _ => new(Failure.Refused, $"{answered}."),
            };
        }
    }

    public async Task<HttpStatusCode> PostAsync(
        Uri url, HttpContent content, IEnumerable<(string Name, string Value)> headers, CancellationToken ct)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = content };
        foreach (var (name, value) in headers)
        {
            if (request.Headers.TryAddWithoutValidation(name, value))
                continue;
            content.Headers.Remove(name);
            content.Headers.TryAddWithoutValidation(name, value);
        }

        if (!request.Headers.Contains("User-Agent"))
            request.Headers.Add("User-Agent", "Egret");
        if (url.UserInfo != "" && !request.Headers.Contains("Authorization"))
        {
            var login = Encoding.UTF8.GetBytes(
                Uri.UnescapeDataString(url.UserInfo.Contains(':') ? url.UserInfo : url.UserInfo + ":"));
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(login));
        }

        using var response = await http.Value.SendAsync(request, ct);
        return response.StatusCode;
    }

    public void Dispose()
    {
        if (http.IsValueCreated)
            http.Value.Dispose();
    }
}
