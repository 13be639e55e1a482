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
        var orderBits = bits.Golomb() + 4;
        if (bits.Flag())
            bits.SkipGolombs(3 * subLayers);
        bits.Golomb();
        var reorder = bits.Golomb();
        return new(width, height, chroma, lumaBits, chromaBits, reorder, ReadPixelAspect(ref bits, orderBits));
    }

    private static float ReadPixelAspect(ref BitReader bits, int orderBits)
    {
        try
        {
            bits.SkipGolombs(7);
            var hasScalingLists = bits.Flag();
            if (hasScalingLists && bits.Flag())
                SkipScalingLists(ref bits);
            bits.Skip(2);
            if (bits.Flag())
            {
                bits.Skip(8);
                bits.SkipGolombs(2);
                bits.Skip(1);
            }

            SkipReferenceSets(ref bits);
            for (var longTerm = bits.Flag() ? bits.Golomb() : 0; longTerm > 0; longTerm--)
                bits.Skip(orderBits + 1);
            bits.Skip(2);
            return bits.Flag() ? PixelAspect.Read(ref bits) : 1;
        }
        catch (InvalidDataException)
        {
            // Recording needs none of this part.
            return 1;
        }
    }

    private static void SkipScalingLists(ref BitReader bits)
    {
        for (var size = 0; size < 4; size++)
        {
            for (var list = 0; list < (size == 3 ? 2 : 6); list++)
                bits.SkipGolombs(!bits.Flag() ? 1 : (size == 0 ? 16 : 64) + (size > 1 ? 1 : 0));
        }
    }

    private static void SkipReferenceSets(ref BitReader bits)
    {
        for (int sets = bits.Golomb(), set = 0, pictures = 0; set < sets; set++)
        {
            if (set > 0 && bits.Flag())
            {
                // It is told as a change to the set before, with one or two flags for each of that set's pictures and one more.
                bits.Skip(1);
                bits.Golomb();
                var candidates = pictures + 1;
                for (pictures = 0; candidates > 0; candidates--)
                {
                    var isUsed = bits.Flag();
                    pictures += isUsed || bits.Flag() ? 1 : 0;
                }
            }
            else
            {
                pictures = bits.Golomb() + bits.Golomb();
                for (var picture = 0; picture < pictures; picture++)
                {
                    bits.Golomb();
                    bits.Skip(1);
                }
            }
        }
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
