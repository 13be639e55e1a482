using Egret.Platform;
using Microsoft.AspNetCore.Http;
using SkiaSharp;

namespace Egret.Gateway.Pictures;

/// <summary>Pictures are made and stored as JPEG, and converted for whoever asks for another format.</summary>
internal static class PictureFormat
{
    public const string Jpeg = "image/jpeg";

    public static string[] All { get; } = [Jpeg, "image/webp", "image/png"];

    /// <param name="extension">As in a file's name, without the dot.</param>
    public static IResult Result(ReadOnlyMemory<byte> jpeg, string extension)
    {
        if (extension is "jpg" or "jpeg")
            return TypedResults.Bytes(jpeg, Jpeg);
        if (extension is not ("webp" or "png"))
            throw HttpError.BadRequest($"The format must be jpg, webp or png, not '{extension}'.");

        using var image = SKImage.FromEncodedData(jpeg.Span);
        using var converted = image?.Encode(extension == "png" ? SKEncodedImageFormat.Png : SKEncodedImageFormat.Webp, 85)
            ?? throw new HttpErrorException(StatusCodes.Status404NotFound, "The picture is damaged.");
        return TypedResults.Bytes(converted.ToArray(), $"image/{extension}");
    }
}
