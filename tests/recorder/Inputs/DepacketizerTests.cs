using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Video;
using Egret.Recorder.Inputs;
using Egret.Recorder.Inputs.Audio;
using Egret.Recorder.Inputs.Rtp;
using Egret.Recorder.Inputs.Rtsp;
using Egret.Recorder.Live;
using Microsoft.Extensions.Logging.Abstractions;
using static Egret.Recorder.Tests.Inputs.TestVideo;

namespace Egret.Recorder.Tests.Inputs;

/// <summary>Ways of packing video that cameras have and that MediaMTX would mend on the way.</summary>
public sealed class DepacketizerTests : IDisposable
{
    private const long StartUs = 1_700_000_000_000_000;

    private readonly TempFolder folder = new();
    private readonly Subscription reader = new(new(), 64 << 20, wantsNewest: false, TimeProvider.System);
    private readonly Connection connection;

    // Both wrap around within the first second.
    private ushort sequence = ushort.MaxValue - 5;
    private uint timestamp = uint.MaxValue - 40_000;

    public DepacketizerTests()
    {
        var broadcaster = new InputBroadcaster();
        broadcaster.Attach(reader);
        connection = new(broadcaster, new("cam", new(""), TimeProvider.System, NullLogger.Instance), TimeProvider.System);
    }

    [Theory]
    [InlineData("never sets the marker")]
    [InlineData("sets the marker on every unit")]
    [InlineData("packs a keyframe into one unit with start codes")]
    [InlineData("mixes in packets of another type")]
    public async Task Frames_come_out_whole_when_the_camera(string quirk)
    {
        var file = await MakeAsync(folder, "clip.mp4", $"{Pattern} -t 3 {H264} -x264-params slices=2:repeat-headers=1");
        var frames = (await VideoFile.ReadAsync(file).ToListAsync()).Select(item => item.Packet).OfType<Packet>();
        var video = VideoDepacketizer.For(Track("video", "H264/90000", "packetization-mode=1"), connection)!;

        foreach (var frame in frames)
        {
            var units = Units(frame);
            if (frame.Keyframe && quirk.StartsWith("packs", StringComparison.Ordinal))
                units = [[.. units.SelectMany(unit => (byte[])[0, 0, 0, 1, .. unit]).Skip(4)]];
            foreach (var unit in units)
            {
                var marker = quirk == "sets the marker on every unit" || (quirk != "never sets the marker" && unit == units[^1]);
                video.Receive(Rtp(unit, marker), StartUs + frame.TimeUs);
                if (quirk.StartsWith("mixes", StringComparison.Ordinal))
                    video.Receive(Rtp([0x41, 0x9A, 1, 2], marker: true, type: 112), StartUs + frame.TimeUs);
            }

            timestamp += 9000;
        }

        // The first frame is how a marker on every slice is found out.
        var run = Assert.Single(Runs());
        var later = run with { Video = [.. run.Video.Skip(3).SkipWhile(packet => !packet.Keyframe)] };
        await AssertPlaysAsync(file, later);
        Assert.Equal(1_000_000, later.Video[10].TimeUs - later.Video[0].TimeUs);
    }

    [Fact]
    public async Task The_tables_for_a_JPEG_quality_are_those_that_an_encoder_uses()
    {
        var still = await File.ReadAllBytesAsync(await MakeAsync(folder, "still.jpg", $"{Pattern} -frames:v 1"));
        var original = Imaging.Jpeg.Edit(still, new() { Quality = 60, Height = 90 });
        var tables = new List<byte>();
        for (var segments = new JpegSegments(original); segments.MoveNext();)
        {
            if (segments.Marker == JpegSegments.QuantizationTables)
                tables.AddRange(segments.Body[1..]);
        }

        Assert.Equal(tables, Media.Rtsp.JpegTables.Quantizers(60));
    }

    [Theory]
    [InlineData("video", "H264/90000", "sprop-parameter-sets=Z0LAHtkDxWhAAAADAEAAAAwDxYuS,aMuMsg==")]
    [InlineData("video", "H265/90000", "sprop-sps=QgEB")]
    [InlineData("video", "JPEG/90000", "")]
    [InlineData("audio", "MPEG4-GENERIC/16000", "config=1408;sizelength=13;indexlength=3")]
    [InlineData("audio", "MP4A-LATM/16000", "config=400028103fc0")]
    public void Random_packets_break_nothing(string kind, string encoding, string options)
    {
        var track = Track(kind, encoding, options);
        Depacketizer depacketizer = kind == "video"
            ? VideoDepacketizer.For(track, connection)!
            : AudioDepacketizer.For([track], connection)!;
        var random = new Random(1);

        for (var count = 0; count < 30_000; count++)
        {
            var payload = new byte[random.Next(random.Next(1, 300))];
            random.NextBytes(payload);
            if (encoding.StartsWith("JPEG", StringComparison.Ordinal) && payload.Length >= 8)
                ((byte[])[0, 0, 0, 0, (byte)(payload[4] & 0x41), payload[5], 4, 4]).CopyTo(payload, 0);
            else if (kind == "audio" && payload.Length > 0)
                payload[0] = 0;
            var packet = Rtp(payload, random.Next(2) == 0);
            packet[0] |= (byte)(random.Next(10) == 0 ? random.Next(64) : 0);
            timestamp += (uint)random.Next(3) * 900;
            var error = Record.Exception(() => depacketizer.Receive(packet, StartUs + (count * 10_000L)));
            Assert.True(error is null or NeedsFfmpegException, $"Packet {count}: {error}");
        }

        Runs().ForEach(run => AssertDecodeOrder(run.Video));
    }

    [Fact]
    public void A_damaged_description_is_read_or_left_to_ffmpeg()
    {
        const string Description = """
            v=0
            a=control:*
            m=video 0 RTP/AVP 96
            a=rtpmap:96 H264/90000
            a=fmtp:96 packetization-mode=1;sprop-parameter-sets=Z0LAHtkDxWhAAAADAEAAAAwDxYuS,aMuMsg==
            a=control:trackID=0
            m=audio 0 RTP/AVP 97
            a=rtpmap:97 MPEG4-GENERIC/16000/1
            a=fmtp:97 config=1408;sizelength=13;indexlength=3
            m=audio 0 RTP/AVP 98
            a=rtpmap:98 MP4A-LATM/16000
            a=fmtp:98 config=400028103fc0
            """;

        foreach (var mutant in InputFuzzer.Of(Description, 3000))
        {
            var error = Record.Exception(() =>
            {
                var tracks = SdpTrack.Parse(mutant).Tracks;
                tracks.ForEach(track => VideoDepacketizer.For(track, connection)?.Receive(Rtp([0x65, 0x88, 1], true), StartUs));
                AudioDepacketizer.For(tracks, connection)?.Receive(Rtp([0, 16, 0, 8, 1], true), StartUs);
            });
            Assert.True(error is null or NeedsFfmpegException, $"{mutant}: {error}");
        }
    }

    public void Dispose() => folder.Dispose();

    private static SdpTrack Track(string kind, string encoding, string options) =>
        SdpTrack.Parse($"v=0\nm={kind} 0 RTP/AVP 96\na=rtpmap:96 {encoding}\na=fmtp:96 {options}\n").Tracks[0];

    private static List<byte[]> Units(Packet frame)
    {
        List<byte[]> units = [];
        foreach (var unit in new NalUnits(frame.Data.Span))
            units.Add(unit.ToArray());
        return units;
    }

    private byte[] Rtp(byte[] payload, bool marker, int type = 96)
    {
        byte[] packet = [0x80, (byte)(type | (marker ? 0x80 : 0)), .. new byte[10], .. payload];
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(2), sequence++);
        BinaryPrimitives.WriteUInt32BigEndian(packet.AsSpan(4), timestamp);
        return packet;
    }

    private List<Run> Runs()
    {
        connection.Close();
        List<MediaItem> items = [];
        while (reader.Take() is { } batch)
            items.AddRange(batch.Items);
        return Run.Split(items);
    }
}
