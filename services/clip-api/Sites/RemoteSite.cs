using System.Net.Http.Json;
using System.Text.Json;
using Egret.ClipApi.Http;
using Egret.ClipApi.Playback;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Microsoft.Extensions.Caching.Memory;

namespace Egret.ClipApi.Sites;

/// <summary>
/// Another Egret, reached through its own clip API. Each token here stands for one there, so that Egret cuts, converts and
/// protects its own footage. Its key and its tokens never reach a viewer.
/// </summary>
internal sealed class RemoteSite(UpstreamHttpClient upstream) : ISite, IDisposable
{
    private const int LargestReplyBytes = 4 << 20;

    // Each listing is a row in the other's audit log. The pictures' links in it last 15 minutes.
    private readonly MemoryCache listings = new(new MemoryCacheOptions { SizeLimit = 10_000 });

    public async Task<List<ListedCamera>> CamerasAsync(Shop shop, bool withState, CancellationToken ct) =>
        !withState && listings.TryGetValue(shop.Remote!, out List<ListedCamera>? known)
            ? known!
            : listings.Set(
                shop.Remote!,
                await AskAsync<List<ListedCamera>>(shop.Remote!, new(HttpMethod.Get, UrlOf(shop.Remote!, "cameras")), ct),
                new MemoryCacheEntryOptions { Size = 1, AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(1) });

    public async Task<(ClipToken Token, double? FootageSeconds)> PrepareAsync(Shop shop, ClipToken token, CancellationToken ct)
    {
        var (remote, order) = (shop.Remote!, token.Order);
        var whose = await AskAsync<Reply>(remote, new(HttpMethod.Get, UrlOf(remote, "whoami")), ct);
        var body = new
        {
            whose.StoreId,
            CameraName = order.Camera,
            FromUtc = ClipJson.Utc(order.FromUs),
            ToUtc = ClipJson.Utc(order.ToUs),
            order.TtlMinutes,
            order.ReceiptId,
            order.ReasonCode,
            order.UserId,
            order.UserName,
        };
        var request = new HttpRequestMessage(HttpMethod.Post, UrlOf(remote, "issue"))
        {
            Content = JsonContent.Create(body, options: ClipJson.Options),
            Headers = { { "Idempotency-Key", token.Id } },
        };
        var issued = await AskAsync<Reply>(remote, request, ct);
        return (token with { RemoteToken = issued.Token }, issued.FootageSeconds);
    }

    public async Task SendAsync(Shop shop, ClipToken token, string file, AuditedResponse output)
    {
        var theirs = token.RemoteToken ?? (await PrepareAsync(shop, token, output.Aborted)).Token.RemoteToken;
        await upstream.PassOnAsync(
            UrlOf(shop.Remote!, $"play/{Uri.EscapeDataString(theirs ?? "")}/{file}{output.Request.QueryString}"), output);
    }

    public async Task SendCurrentPictureAsync(Shop shop, string camera, AuditedResponse output)
    {
        var listed = (await CamerasAsync(shop, withState: false, output.Aborted)).Find(each => each.Name == camera);
        // Only the signature is taken from its link: where this server connects is the admin's choice alone.
        var signed = Uri.TryCreate(listed?.SnapshotUrl, UriKind.Absolute, out var link)
            ? link.Query
            : throw ClipRefusal.NotFound("camera_not_found");
        await upstream.PassOnAsync(UrlOf(shop.Remote!, $"cameras/{Uri.EscapeDataString(camera)}/snapshot.jpg{signed}"), output);
    }

    public void Dispose() => listings.Dispose();

    private static string UrlOf(RemoteEgret remote, string path) => $"{remote.Url.TrimEnd('/')}/api/v1/clips/{path}";

    private async Task<T> AskAsync<T>(RemoteEgret remote, HttpRequestMessage request, CancellationToken ct)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(ct);
        limit.CancelAfter(TimeSpan.FromSeconds(6));
        request.Headers.Add(ClipCallerResolver.KeyHeader, remote.Key);
        try
        {
            using var response = await upstream.SendAsync(request, limit.Token);
            await response.Content.LoadIntoBufferAsync(LargestReplyBytes, limit.Token);
            return await response.Content.ReadFromJsonAsync<T>(ClipJson.Options, limit.Token) ?? throw new JsonException();
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or OperationCanceledException
            && !ct.IsCancellationRequested)
        {
            throw UpstreamHttpClient.Unreachable("It did not answer in time, or not as Egret does.");
        }
    }

    private sealed record Reply(string? StoreId, string? Token, double? FootageSeconds);
}
