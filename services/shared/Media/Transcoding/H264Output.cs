namespace Egret.Media.Transcoding;

/// <summary>The ffmpeg arguments for H.264 that every browser plays.</summary>
public static class H264Output
{
    /// <summary>What the output is at most, as RFC 6381 writes it: High profile, level 4.2.</summary>
    public const string Codec = "avc1.64002a";

    /// <summary>The picture keeps its shape, is never enlarged, and each frame keeps its time.</summary>
    /// <param name="maxFps">Frames beyond this many a second are left out.</param>
    public static string[] Within(int maxWidth, int maxHeight, int? maxFps = null) =>
    [
        "-map", "0:v:0",
        "-vf", (maxFps is null ? "" : $"select='not(eq(floor(t*{maxFps}),floor(prev_selected_t*{maxFps})))',") +
            $"scale='min({maxWidth},iw)':'min({maxHeight},ih)':force_original_aspect_ratio=decrease:force_divisible_by=2" +
            ":out_range=tv,format=yuv420p",
        // By default, times are rounded to a frame rate that ffmpeg guesses from the first few frames.
        "-enc_time_base:v", "1:90000",
        "-c:v", "libx264", "-profile:v", "high", "-level:v", "4.2", "-bf", "0",
    ];

    /// <summary>The size that <see cref="Within"/> gives a picture, to within ffmpeg's rounding.</summary>
    public static (int Width, int Height) Fit(int width, int height, int maxWidth, int maxHeight)
    {
        var scale = Math.Min(1, Math.Min((double)maxWidth / width, (double)maxHeight / height));
        return ((int)Math.Round(width * scale) & ~1, (int)Math.Round(height * scale) & ~1);
    }
}
