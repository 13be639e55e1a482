using Egret.ClipApi.Http;
using Egret.ClipApi.Playback;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform.Rpc;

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
        var status = withState
            ? await BriefCall.OrNullAsync(options => recorder.GetStatusAsync(new(), options), ct, seconds: 3)
            : null;
        var online = status?.Inputs.Where(input => input.Online).Select(input => input.Camera).ToList() ?? [];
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
                BriefCall.Options(ct));
        }

        var recordedUs = (await footage.PlayableRecordingsAsync(order.Window, BriefCall.Options(ct)))
            .Sum(file => Math.Min(file.EndUs, order.ToUs) - Math.Max(file.StartUs, order.FromUs));
        return (token, Math.Round(Microseconds.ToSeconds(Math.Min(recordedUs, order.ToUs - order.FromUs)), 3));
    }

    public Task SendAsync(Shop shop, ClipToken token, string file, AuditedResponse output) => file switch
    {
        "download.mp4" => downloads.SendAsync(shop, token.Order, output),
        "snapshot.jpg" => SendFirstPictureAsync(token.Order, output),
        _ => hls.SendAsync(token, file, output),
    };

    public async Task SendCurrentPictureAsync(Shop shop, string camera, AuditedResponse output)
    {
        var picture = await decoder.GetPictureAsync(new() { Camera = camera }, BriefCall.Options(output.Aborted, seconds: 10));
        await output.SendAsync("image/jpeg", picture.Jpeg.Memory);
    }

    /// <summary>The frame on show at the window's start, or if nothing was recorded then, the first that was.</summary>
    private async Task SendFirstPictureAsync(ClipOrder order, AuditedResponse output)
    {
        var files = await footage.PlayableRecordingsAsync(order.Window, BriefCall.Options(output.Aborted, seconds: 10));
        if (files is not [var first, ..])
            throw ClipRefusal.NotFound("no_footage", "Nothing has been recorded in this window.");
        var picture = await decoder.GetPictureAsync(
            new()
            {
                Camera = order.Camera,
                TimeUs = Math.Max(order.FromUs, first.StartUs),
                Quality = 85,
            },
            BriefCall.Options(output.Aborted, seconds: 30));
        await output.SendAsync("image/jpeg", picture.Jpeg.Memory);
    }
}
