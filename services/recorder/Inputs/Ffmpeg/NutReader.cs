using Egret.Contracts;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>
/// Reads NUT, ffmpeg's own container, from a pipe. Unlike MPEG-TS or FLV it carries every codec with exact times,
/// and a frame is whole as soon as it is written. Checksums are skipped, since a pipe damages nothing.
/// </summary>
internal sealed class NutReader(Stream pipe)
{
    private const int SignatureLength = 25;
    private const int LargestWithElidedStart = 4096;

    private readonly NutFields input = new(new BufferedStream(pipe, 64 << 10));
    private readonly FrameBuffer frame = new();
    private readonly List<NutTrack> tracks = [];
    private NutHeader? header;

    /// <summary>The bytes of the frame last read, until the next read.</summary>
    public ReadOnlySpan<byte> Data => frame.Written;

    /// <summary>Empty if ffmpeg ended before it wrote a header.</summary>
    public IReadOnlyList<NutTrack> ReadTracks()
    {
        try
        {
            input.Bytes(SignatureLength);
            while (header is null || tracks.Count < header.TrackCount)
            {
                if (input.Byte() != 'N')
                    throw new InvalidDataException("ffmpeg wrote something other than a stream");
                ReadSection();
            }

            return tracks;
        }
        catch (EndOfStreamException)
        {
            return [];
        }
    }

    /// <summary>Null at the end.</summary>
    public (NutTrack Track, long TimeUs)? ReadFrame()
    {
        try
        {
            byte code;
            while ((code = input.Byte()) == 'N')
                ReadSection();
            return ReadFrame(header!.FrameCodes[code]);
        }
        catch (EndOfStreamException)
        {
            return null;
        }
    }

    private (NutTrack, long) ReadFrame(NutFrameCode code)
    {
        var flags = code.Flags.HasFlag(NutFlags.Coded) ? code.Flags ^ (NutFlags)input.Number() : code.Flags;
        var track = tracks[flags.HasFlag(NutFlags.Track) ? input.Count() : code.Track];
        track.Pts = flags.HasFlag(NutFlags.Pts) ? track.Expand(input.Number()) : track.Pts + code.PtsStep;
        var size = code.Size + (flags.HasFlag(NutFlags.Size) ? input.Count() * code.SizeUnit : 0);
        if (flags.HasFlag(NutFlags.MatchTime))
            input.Number();
        var elision = flags.HasFlag(NutFlags.Elision) ? input.Count() : code.Elision;
        input.SkipNumbers(flags.HasFlag(NutFlags.Reserved) ? input.Count() : code.Reserved);
        if (flags.HasFlag(NutFlags.Checksum))
            input.Fill(stackalloc byte[4]);

        frame.Truncate(0);
        if (size <= LargestWithElidedStart)
            frame.Append(header!.ElidedStarts[elision]);
        input.Fill(frame.Extend(size - frame.Length));
        return (track, NutHeader.Rescale(track.Pts, track.TimeBase, (1, Microseconds.PerSecond)));
    }

    private void ReadSection()
    {
        var kind = input.Bytes(7)[0];
        var length = input.Count();
        if (length > 4096)
            input.Bytes(4);
        var body = new NutFields(new MemoryStream(input.Bytes(length)));
        if (kind == 'M')
            header ??= NutHeader.Read(body);
        else if (kind == 'S' && tracks.Count < header?.TrackCount)
            tracks.Add(NutTrack.Read(body, header));
        else if (kind == 'K' && header is not null)
            Synchronize(body.Number(), header.TimeBases);
    }

    private void Synchronize(long stamp, IReadOnlyList<(long, long)> timeBases)
    {
        var (pts, timeBase) = Math.DivRem(stamp, timeBases.Count);
        foreach (var track in tracks)
            track.Pts = NutHeader.Rescale(pts, timeBases[(int)timeBase], track.TimeBase);
    }
}
