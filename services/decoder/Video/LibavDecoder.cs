using System.Runtime.InteropServices;
using Egret.Contracts;
using static Egret.Decoder.Video.Libav;

namespace Egret.Decoder.Video;

/// <summary>Decodes in this process, on the caller's thread. Frames are the decoder's own planes, never copied.</summary>
internal sealed unsafe class LibavDecoder : IVideoDecoder
{
    private AnnexB stream;
    private DecodeCrashTracker? crashTracker;
    private nint context;
    private DecodeShortcuts allowed;

    public LibavDecoder(
        StreamFormat format, DecodeCrashTracker? crashTracker, params ReadOnlySpan<(string Name, string Value)> options)
    {
        stream = new(format);
        this.crashTracker = crashTracker;
        var codec = IsInstalled
            ? avcodec_find_decoder_by_name(stream.CodecName)
            : throw new NotSupportedException("libavcodec is not installed");
        context = avcodec_alloc_context3(codec);
        // Threads would add a frame of delay each, and cameras are the parallelism.
        _ = av_opt_set_int(context, "threads", 1, 0);
        _ = av_opt_set_int(context, "max_pixels", VideoDecoders.MaxPixels, 0);
        foreach (var (name, value) in options)
            _ = av_opt_set(context, name, value, 0);
        if (codec == 0 || avcodec_open2(context, codec, 0) < 0)
        {
            Dispose();
            throw new NotSupportedException($"libavcodec cannot decode {stream.CodecName}");
        }
    }

    public string Name => "libavcodec";

    public bool CanSleep => true;

    public void Allow(DecodeShortcuts shortcuts)
    {
        const int DiscardNone = 0, DiscardUnreferenced = 8, DiscardAll = 48;
        if (shortcuts.SkipSmoothing != allowed.SkipSmoothing)
            _ = av_opt_set_int(context, "skip_loop_filter", shortcuts.SkipSmoothing ? DiscardAll : DiscardNone, 0);
        if (shortcuts.SkipUnreferenced != allowed.SkipUnreferenced)
            _ = av_opt_set_int(context, "skip_frame", shortcuts.SkipUnreferenced ? DiscardUnreferenced : DiscardNone, 0);
        allowed = shortcuts;
    }

    public IAsyncEnumerable<Frame> DecodeAsync(Packet packet, CancellationToken ct)
    {
        Send(packet);
        return Ready(thenReset: false).ToAsyncEnumerable();
    }

    public IAsyncEnumerable<Frame> DrainAsync(CancellationToken ct)
    {
        SendEnd();
        return Ready(thenReset: true).ToAsyncEnumerable();
    }

    public void Send(Packet packet, bool withParameterSets = false)
    {
        var coded = av_packet_alloc();
        try
        {
            var size = stream.SizeOf(packet, withParameterSets);
            // To libavcodec, an empty packet ends the stream.
            if (size == 0 || av_new_packet(coded, size) < 0)
                return;
            stream.Write(packet, new(coded->Data, size));
            coded->Pts = packet.TimeUs;
            using (crashTracker?.Enter())
                _ = avcodec_send_packet(context, coded);
        }
        finally
        {
            av_packet_free(&coded);
        }
    }

    public void SendEnd()
    {
        using (crashTracker?.Enter())
            _ = avcodec_send_packet(context, null);
    }

    public Frame? Receive()
    {
        const int MotionVectors = 8;
        var frame = av_frame_alloc();
        var address = (nint)frame;
        int status;
        using (crashTracker?.Enter())
            status = avcodec_receive_frame(context, frame);
        if (status < 0)
        {
            Free(address);
            return null;
        }

        var pixels = Marshal.PtrToStringUTF8(av_get_pix_fmt_name(frame->Format));
        var (across, down) = pixels switch
        {
            "yuv420p" or "yuvj420p" => (2, 2),
            "yuv422p" or "yuvj422p" => (2, 1),
            "yuv444p" or "yuvj444p" => (1, 1),
            _ => default,
        };
        if (across == 0 || frame->LineSize[0] <= 0)
        {
            Free(address);
            throw new NotSupportedException($"its pixels are {pixels}");
        }

        Frame.Layout Plane(int index, int x, int y) =>
            new((nint)frame->Data[index], (frame->Width + x - 1) / x, (frame->Height + y - 1) / y, frame->LineSize[index]);
        var vectors = av_frame_get_side_data(frame, MotionVectors);
        return new(frame->Pts, ColoursOf(frame->Height), Plane(0, 1, 1), Plane(1, across, down), Plane(2, across, down), () =>
            Free(address))
        {
            VectorData = vectors is null ? default : (vectors->Data, vectors->Size),
        };
    }

    /// <summary>Forgets everything, and goes on with another stream of the same codec.</summary>
    public void StartOver(AnnexB next, DecodeCrashTracker? nextCrashTracker)
    {
        (stream, crashTracker) = (next, nextCrashTracker);
        Reset();
    }

    public void Reset() => avcodec_flush_buffers(context);

    public void Dispose() => avcodec_free_context(ref context);

    private static void Free(nint address)
    {
        var frame = (AVFrame*)address;
        av_frame_free(&frame);
    }

    private IEnumerable<Frame> Ready(bool thenReset)
    {
        while (Receive() is { } frame)
            yield return frame;
        if (thenReset)
            Reset();
    }

    private Colours ColoursOf(int height)
    {
        const int FullRange = 2, Bt709 = 1, Unspecified = 2;
        _ = av_opt_get_int(context, "color_range", 0, out var range);
        _ = av_opt_get_int(context, "colorspace", 0, out var matrix);
        return new(range == FullRange, matrix == Unspecified ? Colours.Usual(height).Bt709 : matrix == Bt709);
    }
}
