namespace Egret.Recorder.Inputs.Video;

/// <summary>The parts of ITU-T H.264, section 7.3, that recording needs.</summary>
internal static class H264Syntax
{
    public static NalKind KindOf(ReadOnlySpan<byte> nal) => (nal[0] & 0x1F) switch
    {
        1 or 2 => SliceKind(nal),
        5 => NalKind.KeySlice,
        6 when nal is [_, 6, ..] => NalKind.RecoveryPoint,
        7 => NalKind.Sps,
        8 => NalKind.Pps,
        _ => NalKind.Other,
    };

    public static SequenceParameters ReadSps(ReadOnlySpan<byte> nal)
    {
        var bits = new BitReader(SequenceParameters.Unescape(nal[1..]));
        var profile = bits.Bits(8);
        bits.Skip(16);
        bits.Golomb();
        int chroma = 1, lumaBits = 8, chromaBits = 8;
        if (HasChromaFields(profile))
        {
            chroma = bits.Golomb();
            bits.Skip(chroma == 3 ? 1 : 0);
            lumaBits += bits.Golomb();
            chromaBits += bits.Golomb();
            bits.Skip(1);
            if (bits.Flag())
                SkipScalingLists(ref bits, chroma == 3 ? 12 : 8);
        }

        bits.Golomb();
        var orderType = bits.Golomb();
        if (orderType == 0)
        {
            bits.Golomb();
        }
        else if (orderType == 1)
        {
            bits.Skip(1);
            bits.SkipGolombs(2);
            bits.SkipGolombs(bits.Golomb());
        }

        bits.Golomb();
        bits.Skip(1);
        var width = (bits.Golomb() + 1) * 16;
        var height = (bits.Golomb() + 1) * 16;
        var fields = bits.Flag() ? 1 : 2;
        bits.Skip(fields);
        (width, height) = SequenceParameters.Crop(ref bits, width, height * fields, chroma, fields);
        var (pixelAspect, reorder) = ReadUsability(ref bits);
        return new(width, height, chroma, lumaBits, chromaBits, orderType == 2 ? 0 : reorder, pixelAspect);
    }

    public static bool HasChromaFields(int profile) => profile is not (66 or 77 or 88);

    private static NalKind SliceKind(ReadOnlySpan<byte> nal)
    {
        var bits = new BitReader(nal[1..]);
        bits.Golomb();
        return (bits.Golomb() % 5) switch
        {
            1 => NalKind.BidirectionalSlice,
            2 => NalKind.IntraSlice,
            _ => NalKind.Slice,
        };
    }

    private static void SkipScalingLists(ref BitReader bits, int count)
    {
        for (var list = 0; list < count; list++)
        {
            if (!bits.Flag())
                continue;
            for (int left = list < 6 ? 16 : 64, scale = 8; left > 0 && scale != 0; left--)
                scale = (scale + bits.SignedGolomb()) & 0xFF;
        }
    }

    private static (float PixelAspect, int? Reorder) ReadUsability(ref BitReader bits)
    {
        var pixelAspect = 1f;
        try
        {
            if (!bits.Flag())
                return (pixelAspect, null);
            pixelAspect = PixelAspect.Read(ref bits);
            SkipDisplayHints(ref bits);
            var buffering = SkipBufferingModel(ref bits) | SkipBufferingModel(ref bits);
            bits.Skip(buffering ? 2 : 1);
            if (!bits.Flag())
                return (pixelAspect, null);
            bits.Skip(1);
            bits.SkipGolombs(4);
            return (pixelAspect, bits.Golomb());
        }
        catch (InvalidDataException)
        {
            // Some cameras cut this optional part short, and decoders forgive them.
            return (pixelAspect, null);
        }
    }

    private static void SkipDisplayHints(ref BitReader bits)
    {
        if (bits.Flag())
            bits.Skip(1);
        if (bits.Flag())
        {
            bits.Skip(4);
            bits.Skip(bits.Flag() ? 24 : 0);
        }

        if (bits.Flag())
            bits.SkipGolombs(2);
        if (bits.Flag())
            bits.Skip(65);
    }

    private static bool SkipBufferingModel(ref BitReader bits)
    {
        if (!bits.Flag())
            return false;
        var schedules = bits.Golomb() + 1;
        bits.Skip(8);
        for (; schedules > 0; schedules--)
        {
            bits.SkipGolombs(2);
            bits.Skip(1);
        }

        bits.Skip(20);
        return true;
    }
}
