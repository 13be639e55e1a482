using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Video;

/// <summary>The parameter sets in force, wherever they came from: the SDP, a container, or the stream itself.</summary>
internal sealed class ParameterSets(VideoCodec codec)
{
    private const int LargestSet = 4096;
    private const int MostPictureSets = 255;

    private readonly SortedDictionary<int, byte[]> pictureSets = [];
    private byte[] vps = [];
    private byte[] sps = [];
    private bool pictureSetsAreStale;
    private StreamFormat? format;

    public SequenceParameters? Sequence { get; private set; }

    /// <summary>Null until every set that a decoder needs has been seen. The same object until one changes.</summary>
    public StreamFormat? Format => format ??= Describe();

    /// <exception cref="InvalidDataException">The set cannot be read. Those in force stay.</exception>
    public void Add(NalKind kind, ReadOnlySpan<byte> nal)
    {
        nal = nal.TrimEnd((byte)0);
        if (nal.Length is < 3 or > LargestSet)
            return;
        if (kind == NalKind.Vps && !nal.SequenceEqual(vps))
            (vps, format) = (nal.ToArray(), null);
        else if (kind == NalKind.Sps && !nal.SequenceEqual(sps))
            ReplaceSps(nal);
        else if (kind == NalKind.Pps)
            AddPps(nal);
    }

    private void ReplaceSps(ReadOnlySpan<byte> nal)
    {
        var read = codec == VideoCodec.H264 ? H264Syntax.ReadSps(nal) : H265Syntax.ReadSps(nal);
        if (!VideoFramer.IsPlausibleSize(read.Width, read.Height))
            throw new InvalidDataException("The picture's size is out of range.");
        (Sequence, sps, format, pictureSetsAreStale) = (read, nal.ToArray(), null, true);
    }

    private void AddPps(ReadOnlySpan<byte> nal)
    {
        var id = new BitReader(nal[(codec == VideoCodec.H264 ? 1 : 2)..]).Golomb();
        if (pictureSetsAreStale)
            pictureSets.Clear();
        pictureSetsAreStale = false;
        if (id < MostPictureSets && !nal.SequenceEqual(pictureSets.GetValueOrDefault(id)))
            (pictureSets[id], format) = (nal.ToArray(), null);
    }

    private StreamFormat? Describe() =>
        Sequence is not { } sequence || pictureSets.Count == 0 || (codec == VideoCodec.H265 && vps.Length == 0) ? null : new()
        {
            Codec = codec,
            Width = sequence.Width,
            Height = sequence.Height,
            Aspect = Shapes.AspectOf(sequence.Width, sequence.Height, sequence.PixelAspect),
            CodecConfig = ByteString.CopyFrom(codec == VideoCodec.H264 ? AvcC(sequence) : HvcC(sequence)),
        };

    private byte[] AvcC(SequenceParameters sequence) =>
    [
        1, sps[1], sps[2], sps[3], 0xFF,
        0xE1, .. Sized(sps),
        (byte)pictureSets.Count, .. pictureSets.Values.SelectMany(Sized),
        .. H264Syntax.HasChromaFields(sps[1]) ? [.. SampleLayout(sequence), 0] : Array.Empty<byte>(),
    ];

    private byte[] HvcC(SequenceParameters sequence)
    {
        var plain = SequenceParameters.Unescape(sps);
        var (layers, nested) = (((plain[2] >> 1) & 7) + 1, plain[2] & 1);
        return
        [
            1, .. plain.AsSpan(3, 12), 0xF0, 0, 0xFC, .. SampleLayout(sequence),
            0, 0, (byte)((layers << 3) | (nested << 2) | 3), 3,
            0x80 | 32, 0, 1, .. Sized(vps),
            0x80 | 33, 0, 1, .. Sized(sps),
            0x80 | 34, 0, (byte)pictureSets.Count, .. pictureSets.Values.SelectMany(Sized),
        ];
    }

    private static byte[] SampleLayout(SequenceParameters sequence) =>
        [(byte)(0xFC | sequence.ChromaFormat), (byte)(0xF8 | (sequence.LumaBits - 8)), (byte)(0xF8 | (sequence.ChromaBits - 8))];

    private static byte[] Sized(byte[] nal) => [(byte)(nal.Length >> 8), (byte)nal.Length, .. nal];
}
