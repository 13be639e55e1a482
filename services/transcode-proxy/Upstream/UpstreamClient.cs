using System.Net;
using System.Text;
using System.Text.Json;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.TranscodeProxy.Upstream;

/// <summary>The upstream wants credentials, and this is how it asked.</summary>
internal sealed class SignInNeededException(string challenge) : Exception("The upstream wants a sign-in.")
{
    public string Challenge => challenge;
}

/// <summary>Fetches playlists and segments as the viewer. Every failure becomes the status that the viewer should see.</summary>
internal sealed class UpstreamClient(Uri upstream, LocalRelay? relay) : IDisposable
{
    private const int MaxPlaylistBytes = 16 << 20;
    private const int MaxSegmentBytes = 64 << 20;
    private const int MaxRefusalBytes = 4096;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Uri vodRoot = new(upstream, "vod/");

    // Cookies are each viewer's own, and a redirect could lead their credentials anywhere.
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        UseCookies = false,
        UseProxy = false,
        AllowAutoRedirect = false,
        ConnectTimeout = TimeSpan.FromSeconds(3),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
    });

    public Viewer ViewerOf(HttpContext context, ProxyConfig signOn) => new(context, relay, signOn);

    public async Task<string> GetPlaylistAsync(VodPath path, Viewer viewer, CancellationToken ct) =>
        Encoding.UTF8.GetString(await GetAsync(path, viewer, MaxPlaylistBytes, ct));

    public Task<byte[]> GetSegmentAsync(VodPath path, Viewer viewer, CancellationToken ct) =>
        GetAsync(path, viewer, MaxSegmentBytes, ct);

    public void Dispose() => http.Dispose();

    private static async Task<Exception> RefusalOfAsync(HttpResponseMessage response, CancellationToken ct)
    {
        var status = (int)response.StatusCode;
        if (response.StatusCode == HttpStatusCode.Unauthorized)
            return new SignInNeededException(response.Headers.WwwAuthenticate.ToString());
        var message = $"The upstream answered {status}. {await MessageOfAsync(response.Content, ct)}".TrimEnd();
        return new HttpErrorException(status is >= 400 and < 500 ? status : StatusCodes.Status502BadGateway, message);
    }

    private static async Task<string?> MessageOfAsync(HttpContent content, CancellationToken ct)
    {
        try
        {
            await content.LoadIntoBufferAsync(MaxRefusalBytes, ct);
            return JsonSerializer.Deserialize<Refusal>(
                await content.ReadAsByteArrayAsync(ct), JsonSerializerOptions.Web)?.Message;
        }
        catch (Exception error) when (error is JsonException or HttpRequestException)
        {
            return null;
        }
    }

    private async Task<byte[]> GetAsync(VodPath path, Viewer viewer, int maxBytes, CancellationToken ct)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path.ToUri(vodRoot));
        viewer.Sign(request);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(ct);
        limit.CancelAfter(Patience);
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            if (response.StatusCode != HttpStatusCode.OK)
                throw await RefusalOfAsync(response, limit.Token);
            await response.Content.LoadIntoBufferAsync(maxBytes, limit.Token);
            return await response.Content.ReadAsByteArrayAsync(limit.Token);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !ct.IsCancellationRequested)
        {
            throw new HttpErrorException(StatusCodes.Status502BadGateway, error switch
            {
                HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } =>
                    $"The upstream's answer is larger than the limit of {maxBytes >> 20} MB.",
                HttpRequestException =>
                    $"The upstream {upstream} cannot be read: {error.GetBaseException().Message.TrimEnd('.')}. " +
                    "Check that it runs, and TRANSCODE_PROXY_UPSTREAM.",
                _ => $"The upstream {upstream} did not answer in time. Check that it runs, and TRANSCODE_PROXY_UPSTREAM.",
            });
        }
    }

    private sealed record Refusal(string? Message);
}
