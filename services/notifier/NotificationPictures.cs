using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Imaging;
using Egret.Notifier.Channels;
using Egret.Platform.Rpc;
using Egret.Store.Events;

namespace Egret.Notifier;

/// <summary>The pictures that go out with messages. No message waits for one that cannot be had.</summary>
internal sealed class NotificationPictures(
    EventPictures pictures, DecoderService.DecoderServiceClient decoder, LocaleSource locales)
{
    private const int PresentHeight = 480;

    /// <summary>The event's snapshot in this style, or else its thumbnail as it is, or else null.</summary>
    public async Task<byte[]?> OfAsync(Event evt, MqttPictureConfig style, CancellationToken ct)
    {
        var zone = (await locales.ReadAsync(ct)).Zone;
        try
        {
            return await pictures.ReadAsync(evt, PictureKind.Snapshot, ct) is { } jpeg
                ? Jpeg.Edit(jpeg, EditOf(evt, style, zone))
                : await pictures.ReadAsync(evt, PictureKind.Thumbnail, ct);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>What the camera sees now.</summary>
    public async Task<byte[]?> PresentAsync(string camera, CancellationToken ct) => (await BriefCall.OrNullAsync(
        options => decoder.GetPictureAsync(new() { Camera = camera, Height = PresentHeight }, options), ct))?.Jpeg.ToByteArray();

    private static JpegEdit EditOf(Event evt, MqttPictureConfig style, TimeZoneInfo zone)
    {
        var best = evt.Best ?? new() { TimeUs = evt.StartUs };
        var caption = Captions.Of(evt.Label, best.Score);
        return new()
        {
            SquareAround = style.Crop ? best.Box : null,
            Height = style.Height,
            Overlays = style.BoundingBox ? [new() { Box = best.Box, Caption = caption }] : [],
            Stamp = style.Timestamp
                ? TimeZoneInfo.ConvertTime(Microseconds.ToUtc(best.TimeUs), zone)
                    .ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)
                : null,
            Quality = style.Quality,
        };
    }
}
