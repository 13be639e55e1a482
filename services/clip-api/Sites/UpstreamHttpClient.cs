using System.Net;
using System.Text.Json;
using Egret.ClipApi.Http;
using Egret.ClipApi.Playback;
using Egret.Platform;

namespace Egret.ClipApi.Sites;

/// <summary>Calls another Egret or the transcode proxy. No error names the URL, which holds a token.</summary>
internal sealed class UpstreamHttpClient : IDisposable
{
    private static readonly string[] MediaTypes = ["video/mp4", "video/mp2t", "image/jpeg", Media.Hls.Playlists.ContentType];

    // A redirect could lead a store's key anywhere.
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        UseCookies = false,
        UseProxy = false,
        AllowAutoRedirect = false,
        ConnectTimeout = TimeSpan.FromSeconds(4),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    })
    {
        Timeout = TimeSpan.FromSeconds(60),
        // Marks the call as made for someone else, which no network's trust covers.
        DefaultRequestHeaders = { { "Forwarded", "for=unknown" } },
    };

    public static ClipRefusalException Unreachable(string why) =>
        new(502, "site_unreachable", $"The server that has the video cannot be used. {why}");

    /// <summary>Returns at the headers of a 200. Any other answer is thrown as the refusal that the caller should see.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken ct)
    {
        HttpResponseMessage response;
        try
        {
            using (request)
                response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, ct);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !ct.IsCancellationRequested)
        {
            throw Unreachable($"{error.GetBaseException().Message.TrimEnd('.')}.");
        }

        if (response.StatusCode == HttpStatusCode.OK)
            return response;
        using (response)
            throw await RefusalOfAsync(response, ct);
    }

    /// <param name="own">Set for a call to this process's own gateway, which then takes it over plain HTTP.</param>
    public async Task PassOnAsync(string url, AuditedResponse output, LocalRelay? own = null)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, url);
        if (own is not null)
            request.Headers.Add(LocalRelay.Header, own.ValueFor(output.Request.HttpContext));
        using var response = await SendAsync(request, output.Aborted);
        // Whatever else it sent would be shown as a page of this site.
        if (response.Content.Headers.ContentType?.MediaType is not { } type || !MediaTypes.Contains(type))
            throw Unreachable("It sent something that is not video.");
        await using var body = await response.Content.ReadAsStreamAsync(output.Aborted);
        try
        {
            await output.SendAsync(type, response.Content.Headers.ContentLength, AuditedResponse.Chunks(body, output.Aborted));
        }
        catch (IOException) when (!output.Aborted.IsCancellationRequested)
        {
            throw Unreachable("It broke off.");
        }
    }

    public void Dispose() => http.Dispose();

    private static async Task<ClipRefusalException> RefusalOfAsync(HttpResponseMessage response, CancellationToken ct)
    {
        var status = (int)response.StatusCode;
        if (status is 401 or 403)
            return Unreachable("It refused this store's key.");
        Body? body = null;
        try
        {
            await response.Content.LoadIntoBufferAsync(4096, ct);
            body = JsonSerializer.Deserialize<Body>(await response.Content.ReadAsByteArrayAsync(ct), ClipJson.Options);
        }
        catch (Exception error) when (error is JsonException or HttpRequestException)
        {
            // The status says enough.
        }

        return status is 400 or 404 or 409 or 410 or 429 or 503
            ? new(status, body?.Error ?? "refused", body?.Message)
            {
                RetryAfterSeconds = (int?)response.Headers.RetryAfter?.Delta?.TotalSeconds,
            }
            : Unreachable($"It answered {status}. {body?.Message}".TrimEnd());
    }

    private sealed record Body(string? Error, string? Message);
}
