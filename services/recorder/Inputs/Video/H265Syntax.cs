namespace Egret.Recorder.Inputs.Video;

/// <summary>The parts of ITU-T H.265, section 7.3, that recording needs.</summary>
internal static class H265Syntax
{
    public static NalKind KindOf(ReadOnlySpan<byte> nal) => ((nal[0] >> 1) & 0x3F) switch
    {
        <= 7 => NalKind.Slice,
        8 or 9 => NalKind.Slice | NalKind.Leading,
        >= 16 and <= 21 => NalKind.KeySlice,
        32 => NalKind.Vps,
        33 => NalKind.Sps,
        34 => NalKind.Pps,
        _ => NalKind.Other,
    };

    public static SequenceParameters ReadSps(ReadOnlySpan<byte> nal)
    {
        var bits = new BitReader(SequenceParameters.Unescape(nal));
        bits.Skip(20);
        var subLayers = bits.Bits(3);
        bits.Skip(1);
        SkipProfiles(ref bits, subLayers);
        bits.Golomb();
        var chroma = bits.Golomb();
        bits.Skip(chroma == 3 ? 1 : 0);
        var (width, height) = (bits.Golomb(), bits.Golomb());
        (width, height) = SequenceParameters.Crop(ref bits, width, height, chroma, rowsPerUnit: 1);
        var (lumaBits, chromaBits) = (bits.Golomb() + 8, bits.Golomb() + 8);
        bits.Golomb();
        if (bits.Flag())
            bits.SkipGolombs(3 * subLayers);
        bits.Golomb();
        return new(width, height, chroma, lumaBits, chromaBits, Reorder: bits.Golomb());
    }

    private static void SkipProfiles(ref BitReader bits, int subLayers)
    {
        bits.Skip(96);
        var subLayerBits = 0;
        for (var layer = 0; layer < subLayers; layer++)
            subLayerBits += (bits.Flag() ? 88 : 0) + (bits.Flag() ? 8 : 0);
        bits.Skip((subLayers > 0 ? 2 * (8 - subLayers) : 0) + subLayerBits);
    }
}
