namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>Which fields a frame's header spells out.</summary>
[Flags]
internal enum NutFlags
{
    Pts = 8,
    Track = 16,
    Size = 32,
    Checksum = 64,
    Reserved = 128,
    Elision = 1024,
    MatchTime = 2048,
    Coded = 4096,
}

/// <summary>What the first byte of a frame stands for.</summary>
internal readonly record struct NutFrameCode(
    NutFlags Flags, long PtsStep, int SizeUnit, int Track, int Size, int Reserved, int Elision);

/// <summary>The main header of a NUT stream.</summary>
/// <param name="ElidedStarts">Common first bytes, which small frames leave out.</param>
internal sealed record NutHeader(
    int TrackCount, IReadOnlyList<(long, long)> TimeBases, IReadOnlyList<NutFrameCode> FrameCodes,
    IReadOnlyList<byte[]> ElidedStarts)
{
    public static NutHeader Read(NutFields fields)
    {
        if (fields.Number() > 3)
            fields.Number();
        var trackCount = fields.Count();
        fields.Number();
        var timeBases = Enumerable.Range(0, fields.Count()).Select(_ => (fields.Number(), fields.Number())).ToList();
        var frameCodes = ReadFrameCodes(fields);
        return new(
            trackCount, timeBases, frameCodes, [[], .. Enumerable.Range(0, fields.Count()).Select(_ => fields.SizedBytes())]);
    }

    public static long Rescale(long pts, (long Numerator, long Denominator) from, (long Numerator, long Denominator) to) =>
        (long)((Int128)pts * from.Numerator * to.Denominator / ((Int128)from.Denominator * to.Numerator));

    private static List<NutFrameCode> ReadFrameCodes(NutFields fields)
    {
        List<NutFrameCode> codes = [];
        for (var code = new NutFrameCode { SizeUnit = 1 }; codes.Count < 256;)
        {
            var flags = (NutFlags)fields.Number();
            var given = fields.Count();
            code = new(
                flags,
                PtsStep: given > 0 ? fields.SignedNumber() : code.PtsStep,
                SizeUnit: given > 1 ? fields.Count() : code.SizeUnit,
                Track: given > 2 ? fields.Count() : code.Track,
                Size: given > 3 ? fields.Count() : 0,
                Reserved: given > 4 ? fields.Count() : 0,
                code.Elision);
            var count = given > 5 ? fields.Count() : code.SizeUnit - code.Size;
            fields.SkipNumbers(given > 6 ? 1 : 0);
            code = code with { Elision = given > 7 ? fields.Count() : code.Elision };
            fields.SkipNumbers(given - 8);
            for (var step = 0; step < count; step++)
            {
                // This byte starts a section, never a frame.
                if (codes.Count == 'N')
                    codes.Add(default);
                codes.Add(code with { Size = code.Size + step });
            }
        }

        return codes;
    }
}
