using Egret.ClipApi.Http;
using Egret.ClipApi.Playing;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Config;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.ClipApi.Sites;

internal sealed class LocalSite(
    RecorderService.RecorderServiceClient recorder,
    FootageService.FootageServiceClient footage,
    DecoderService.DecoderServiceClient decoder,
    WindowHls hls,
    Downloads downloads,
    LiveConfig config) : ISite
{
    public async Task<List<ListedCamera>> CamerasAsync(Shop shop, bool withState, CancellationToken ct)
    {
        var online = withState ? await OnlineAsync(ct) : [];
        return [.. config.Current.Cameras.Keys.Select(name => new ListedCamera(name, IsOnline: online.Contains(name)))];
    }

    public async Task<(ClipToken Token, double? FootageSeconds)> PrepareAsync(Shop shop, ClipToken token, CancellationToken ct)
    {
        var order = token.Order;
        if (!token.Prepared)
        {
            await footage.KeepAsync(
                new()
                {
                    Id = $"clip-{token.Id}",
                    Camera = order.Camera,
                    StartUs = order.FromUs,
                    EndUs = order.ToUs,
                    ExpiresUs = token.ExpiresUs,
                },
                Within(5, ct));
        }

        var recordedUs = (await footage.RecordingsAsync(order.Window, Within(5, ct)))
            .Sum(file => Math.Min(file.EndUs, order.ToUs) - Math.Max(file.StartUs, order.FromUs));
        return (token, Math.Round(Microseconds.ToSeconds(Math.Min(recordedUs, order.ToUs - order.FromUs)), 3));
    }

    public Task SendAsync(Shop shop, ClipToken token, string file, Outlet outlet) => file switch
    {
        "download.mp4" => downloads.SendAsync(shop, token.Order, outlet),
        "snapshot.jpg" => SendFirstPictureAsync(token.Order, outlet),
        _ => hls.SendAsync(token, file, outlet),
    };

    public async Task SendCurrentPictureAsync(Shop shop, string camera, Outlet outlet)
    {
        var picture = await decoder.GetPictureAsync(new() { Camera = camera }, Within(10, outlet.Aborted));
        await outlet.SendAsync("image/jpeg", picture.Jpeg.Memory);
    }

    private static CallOptions Within(int seconds, CancellationToken ct) =>
        new(deadline: DateTime.UtcNow.AddSeconds(seconds), cancellationToken: ct);

    /// <summary>The frame on show at the window's start, or if nothing was recorded then, the first that was.</summary>
    private async Task SendFirstPictureAsync(ClipOrder order, Outlet outlet)
    {
        if (await footage.RecordingsAsync(order.Window, Within(10, outlet.Aborted)) is not [var first, ..])
            throw ClipRefusal.NotFound("no_footage", "Nothing has been recorded in this window.");
        var picture = await decoder.GetPictureAsync(
            new()
            {
                Camera = order.Camera,
                TimeUs = Math.Max(order.FromUs, first.StartUs),
                Quality = 85,
            },
            Within(30, outlet.Aborted));
        await outlet.SendAsync("image/jpeg", picture.Jpeg.Memory);
    }

    private async Task<List<string>> OnlineAsync(CancellationToken ct)
    {
        try
        {
            return
            [
                .. (await recorder.GetStatusAsync(new(), Within(3, ct)))
                    .Inputs.Where(input => input.Online)
                    .Select(input => input.Camera),
            ];
        }
        catch (RpcException) when (!ct.IsCancellationRequested)
        {
            return [];
        }
    }
}

internal static class FootageCalls
{
    /// <summary>Those that would play.</summary>
    public static async Task<List<RecordingInfo>> RecordingsAsync(
        this FootageService.FootageServiceClient footage, FootageRange range, CallOptions options)
    {
        using var call = footage.ListRecordings(new(range) { PlayableOnly = true }, options);
        return await call.ResponseStream.ReadAllAsync().SelectMany(page => page.Recordings).ToListAsync();
    }

    /// <summary>Reads the header, and then gives the bytes.</summary>
    public static async Task<(ClipHeader Header, IAsyncEnumerable<ReadOnlyMemory<byte>> Body)> OpenAsync(
        this AsyncServerStreamingCall<ClipPart> call)
    {
        await call.ResponseStream.MoveNext();
        return (call.ResponseStream.Current.Header, call.ResponseStream.ReadAllAsync().Select(part => part.Data.Memory));
    }
}
