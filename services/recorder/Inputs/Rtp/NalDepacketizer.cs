using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Video;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Inputs.Rtp;

/// <summary>
/// H.264 (RFC 6184) and H.265 (RFC 7798). A loss costs only the NAL unit that it hit: the frames after it are kept,
/// since a blemished picture is worth more than none.
/// </summary>
internal sealed class NalDepacketizer : VideoDepacketizer
{
    private const int MostBytesWithoutPicture = 64 << 10;
    private static readonly string[] SetOptions = ["sprop-parameter-sets", "sprop-vps", "sprop-sps", "sprop-pps"];

    private readonly bool isH264;
    private long stampUs;
    private int? fragmentStart;
    private bool justDelivered;
    private bool markerEndsFrame = true;

    public NalDepacketizer(SdpTrack track, VideoCodec codec, Connection connection)
        : base(track, codec, connection)
    {
        isH264 = codec == VideoCodec.H264;
        foreach (var text in SetOptions.SelectMany(name => track.Option(name)?.Split(',') ?? []))
        {
            var set = new byte[text.Length];
            var bare = text.TrimEnd('=');
            if (Convert.TryFromBase64String(bare.PadRight((bare.Length + 3) / 4 * 4, '='), set, out var length))
                Frame.AppendAnnexB(set.AsSpan(0, length));
        }

        Framer.Prime(Frame.Written);
        Frame.Truncate(0);
    }

    private int HeaderSize => isH264 ? 1 : 2;

    protected override void Add(RtpHeader header, ReadOnlySpan<byte> payload)
    {
        if (header.AfterLoss)
        {
            NoteLoss();
            DropFragment();
        }

        if (header.StampUs != stampUs)
        {
            Finish(header.ArrivalUs);
            (stampUs, justDelivered) = (header.StampUs, false);
        }

        var type = TypeOf(payload);
        if (type == (isH264 ? 28 : 49))
        {
            AddFragment(payload);
        }
        else if (type == (isH264 ? 24 : 48) && payload.Length > HeaderSize)
        {
            foreach (var nal in new NalUnits(payload[HeaderSize..], lengthSize: 2))
                AddWhole(nal);
        }
        else if (type < (isH264 ? 24 : 48))
        {
            AddWhole(payload);
        }

        if (header.Marker && markerEndsFrame && fragmentStart is null)
            Finish(header.ArrivalUs);
    }

    private void AddWhole(ReadOnlySpan<byte> nal)
    {
        DropFragment();
        if (!IsSlice(nal))
        {
            // Some cameras pack the parameter sets and the keyframe into one unit, with start codes between.
            Frame.AppendAnnexB(nal);
            return;
        }

        CheckMarker(nal);
        Frame.AppendNal(nal);
    }

    private void AddFragment(ReadOnlySpan<byte> payload)
    {
        if (payload.Length <= HeaderSize)
            return;
        var flags = payload[HeaderSize];
        if ((flags & 0x80) != 0)
        {
            DropFragment();
            fragmentStart = Frame.Length;
            Frame.Extend(4);
            Frame.Append(isH264
                ? [(byte)((payload[0] & 0xE0) | (flags & 0x1F))]
                : [(byte)((payload[0] & 0x81) | ((flags & 0x3F) << 1)), payload[1]]);
        }

        if (fragmentStart is not { } start)
            return;
        Frame.Append(payload[(HeaderSize + 1)..]);
        if ((flags & 0x40) == 0)
            return;

        var nal = Frame.Written[(start + 4)..];
        if (IsSlice(nal))
        {
            CheckMarker(nal);
            BinaryPrimitives.WriteInt32BigEndian(Frame.Written[start..], nal.Length);
            fragmentStart = null;
        }
        else
        {
            AddWhole(nal.ToArray());
        }
    }

    // A slice that continues a picture just handed on: this camera sets the marker on every slice.
    private void CheckMarker(ReadOnlySpan<byte> slice) =>
        markerEndsFrame &= !(justDelivered && slice.Length > HeaderSize && slice[HeaderSize] < 0x80);

    private void Finish(long arrivalUs)
    {
        DropFragment();

        // Parameter sets that come on their own stay, and lead the next picture.
        if (Deliver(stampUs, arrivalUs))
            justDelivered = true;
        else if (Frame.Length > MostBytesWithoutPicture)
            Frame.Truncate(0);
    }

    private void DropFragment()
    {
        if (fragmentStart is { } start)
            Frame.Truncate(start);
        fragmentStart = null;
    }

    private int TypeOf(ReadOnlySpan<byte> nal) => isH264 ? nal[0] & 0x1F : (nal[0] >> 1) & 0x3F;

    private bool IsSlice(ReadOnlySpan<byte> nal) => isH264 ? TypeOf(nal) is >= 1 and <= 5 : nal[0] < 64 && nal is not [0, 0, ..];
}
