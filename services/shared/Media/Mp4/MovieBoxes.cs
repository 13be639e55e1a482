using Egret.Contracts;

namespace Egret.Media.Mp4;

/// <summary>The boxes that fragmented and plain files have in common.</summary>
public static class MovieBoxes
{
    /// <summary>Video is timed in microseconds, so a packet's time comes back from a file exactly.</summary>
    public const int VideoTrack = 1;

    /// <summary>Sound is timed in samples.</summary>
    public const int AudioTrack = 2;

    public const int SamplesPerAacFrame = 1024;

    public static long ToTicks(this AudioFormat audio, long us) => (long)Math.Round(us * (audio.SampleRate / 1e6));

    public static long ToMicroseconds(this AudioFormat audio, long ticks) => (long)Math.Round(ticks * (1e6 / audio.SampleRate));

    /// <summary>Writes the file type, and leaves <c>moov</c> open.</summary>
    public static BoxWriter BeginMovie(this BoxWriter box, long durationUs) => box
        .Begin("ftyp").Text("isom").U32(512).Text("isomiso6mp41").End()
        .Begin("moov")
        .Begin("mvhd", 1, 0).Zeros(16).U32(Microseconds.PerSecond).U64(durationUs).U32(0x10000).U16(0x100).Zeros(10)
        .Identity().Zeros(24).U32(AudioTrack + 1).End();

    /// <summary>Leaves <c>trak</c> open, for an edit list and then <see cref="BeginSampleTable"/>.</summary>
    public static BoxWriter BeginTrack(this BoxWriter box, int track, StreamFormat format, long durationUs)
    {
        var video = track == VideoTrack;
        return box.Begin("trak").Begin("tkhd", 1, 3).Zeros(16).U32(track).Zeros(4).U64(durationUs).Zeros(12)
            .U16(video ? 0 : 0x100).Zeros(2).Identity()
            .U32(video ? (long)format.ShownWidth() << 16 : 0).U32(video ? (long)format.Height << 16 : 0).End();
    }

    /// <summary>Describes the formats, and leaves <c>stbl</c> open until <see cref="EndTrack"/>.</summary>
    public static BoxWriter BeginSampleTable(this BoxWriter box, int track, IReadOnlyList<StreamFormat> formats, long ticks)
    {
        const int UndeterminedLanguage = 0x55C4;
        var video = track == VideoTrack;
        box.Begin("mdia")
            .Begin("mdhd", 1, 0).Zeros(16).U32(video ? Microseconds.PerSecond : formats[0].Audio.SampleRate).U64(ticks)
            .U16(UndeterminedLanguage).Zeros(2).End()
            .Begin("hdlr", 0, 0).Zeros(4).Text(video ? "vide" : "soun").Zeros(12).Text("Egret\0").End()
            .Begin("minf")
            .Begin(video ? "vmhd" : "smhd", 0, video ? 1 : 0).Zeros(video ? 8 : 4).End()
            .Begin("dinf").Begin("dref", 0, 0).U32(1).Begin("url ", 0, 1).End().End().End()
            .Begin("stbl").Begin("stsd", 0, 0).U32(formats.Count);
        foreach (var format in formats)
        {
            if (video)
                SampleEntries.WriteVideo(box, format);
            else
                SampleEntries.WriteAudio(box, format.Audio);
        }

        return box.End();
    }

    public static BoxWriter EndTrack(this BoxWriter box) => box.End().End().End().End();

    private static BoxWriter Identity(this BoxWriter box) => box.U32(0x10000).Zeros(12).U32(0x10000).Zeros(12).U32(0x40000000);
}
