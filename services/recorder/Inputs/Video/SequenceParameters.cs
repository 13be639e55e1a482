namespace Egret.Recorder.Inputs.Video;

/// <summary>What Egret needs from a sequence parameter set.</summary>
/// <param name="Reorder">How many frames may be decoded before one that is shown earlier. Null when not stated.</param>
/// <param name="PixelAspect">One pixel's width over its height.</param>
internal sealed record SequenceParameters(
    int Width, int Height, int ChromaFormat, int LumaBits, int ChromaBits, int? Reorder, float PixelAspect = 1)
{
    /// <summary>Removes the bytes that an encoder adds to keep start codes out of a NAL unit.</summary>
    public static byte[] Unescape(ReadOnlySpan<byte> nal)
    {
        var plain = new List<byte>(nal.Length);
        for (int escape; (escape = nal.IndexOf<byte>([0, 0, 3])) >= 0; nal = nal[(escape + 3)..])
            plain.AddRange(nal[..(escape + 2)]);
        return [.. plain, .. nal];
    }

    /// <summary>Takes off the margins, which are counted in chroma samples.</summary>
    public static (int Width, int Height) Crop(ref BitReader bits, int width, int height, int chromaFormat, int rowsPerUnit)
    {
        if (!bits.Flag())
            return (width, height);
        var across = (bits.Golomb() + bits.Golomb()) * (chromaFormat is 1 or 2 ? 2 : 1);
        var down = (bits.Golomb() + bits.Golomb()) * (chromaFormat == 1 ? 2 : 1) * rowsPerUnit;
        return (width - across, height - down);
    }
}
