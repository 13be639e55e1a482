using Egret.Media.Mp4;

namespace Egret.Recorder.Storage;

/// <summary>A recording is <c>ftyp</c>, <c>moov</c>, a header, fragments and, once it is closed, a trailer.</summary>
internal static class RecordingFormat
{
    public const int Version = 1;

    private const int KeyframeFlag = 1;
    private const int AudioFlag = 2;

    public static EgretBox<RecordingHeader> Header { get; } = new("e6e7a1c0-5d1b-4f0e-9a43-6567726574a1", RecordingHeader.Parser);

    public static EgretBox<RecordingTrailer> Trailer { get; } =
        new("e6e7a1c0-5d1b-4f0e-9a43-6567726574a2", RecordingTrailer.Parser);

    public static RecordingTrailer Pack(RecordingTable table)
    {
        var trailer = new RecordingTrailer { EndUs = table.EndUs };
        var (offset, us) = (0L, table.Header.OriginUs);
        foreach (var sample in table.Samples)
        {
            trailer.SkippedBytes.Add(sample.Offset - offset);
            trailer.SizeBytes.Add(sample.Size);
            trailer.LateUs.Add(sample.DecodeUs - us);
            trailer.DurationUs.Add(sample.DurationUs);
            trailer.ShowDelayUs.Add(sample.ShowDelayUs);
            trailer.Flags.Add((sample.Keyframe ? KeyframeFlag : 0) | (sample.Audio ? AudioFlag : 0));
            (offset, us) = (sample.Offset + sample.Size, sample.DecodeUs + sample.DurationUs);
        }

        return trailer;
    }

    public static RecordingTable Unpack(RecordingHeader header, RecordingTrailer trailer)
    {
        var samples = new Sample[trailer.SizeBytes.Count];
        var (offset, us) = (0L, header.OriginUs);
        for (var i = 0; i < samples.Length; i++)
        {
            var sample = samples[i] = new(
                offset + trailer.SkippedBytes[i],
                trailer.SizeBytes[i],
                us + trailer.LateUs[i],
                trailer.DurationUs[i],
                trailer.ShowDelayUs[i],
                (trailer.Flags[i] & KeyframeFlag) != 0,
                (trailer.Flags[i] & AudioFlag) != 0);
            (offset, us) = (sample.Offset + sample.Size, sample.DecodeUs + sample.DurationUs);
        }

        return new(header, samples, trailer.EndUs);
    }
}
