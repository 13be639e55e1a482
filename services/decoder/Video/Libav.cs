using System.Runtime.InteropServices;

namespace Egret.Decoder.Video;

/// <summary>
/// The system's libavcodec, from FFmpeg 4.4 to 8. Settings go by name, and only the first fields of a few structs are
/// read, which those versions share.
/// </summary>
internal static unsafe partial class Libav
{
    private const string Library = "avcodec";
    private const int Quiet = -8;

    static Libav()
    {
        nint handle = 0;
        for (var major = 62; major >= 58 && handle == 0 && Environment.Is64BitProcess; major--)
            NativeLibrary.TryLoad($"libavcodec.so.{major}", out handle);
        IsInstalled = handle != 0;
        if (!IsInstalled)
            return;
        // libavutil's functions are found through the library that depends on it.
        NativeLibrary.SetDllImportResolver(typeof(Libav).Assembly, (name, _, _) => name == Library ? handle : 0);
        av_log_set_level(Quiet);
    }

    public static bool IsInstalled { get; }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    internal static partial nint avcodec_find_decoder_by_name(string name);

    [LibraryImport(Library)]
    internal static partial nint avcodec_alloc_context3(nint codec);

    [LibraryImport(Library)]
    internal static partial int avcodec_open2(nint context, nint codec, nint options);

    [LibraryImport(Library)]
    internal static partial void avcodec_free_context(ref nint context);

    [LibraryImport(Library)]
    internal static partial int avcodec_send_packet(nint context, AVPacket* packet);

    [LibraryImport(Library)]
    internal static partial int avcodec_receive_frame(nint context, AVFrame* frame);

    [LibraryImport(Library)]
    internal static partial void avcodec_flush_buffers(nint context);

    [LibraryImport(Library)]
    internal static partial AVPacket* av_packet_alloc();

    [LibraryImport(Library)]
    internal static partial int av_new_packet(AVPacket* packet, int size);

    [LibraryImport(Library)]
    internal static partial void av_packet_free(AVPacket** packet);

    [LibraryImport(Library)]
    internal static partial AVFrame* av_frame_alloc();

    [LibraryImport(Library)]
    internal static partial void av_frame_free(AVFrame** frame);

    [LibraryImport(Library)]
    internal static partial AVFrameSideData* av_frame_get_side_data(AVFrame* frame, int type);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    internal static partial int av_opt_set(nint target, string name, string value, int searchFlags);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    internal static partial int av_opt_set_int(nint target, string name, long value, int searchFlags);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    internal static partial int av_opt_get_int(nint target, string name, int searchFlags, out long value);

    [LibraryImport(Library)]
    internal static partial nint av_get_pix_fmt_name(int format);

    [LibraryImport(Library)]
    private static partial void av_log_set_level(int level);

    [StructLayout(LayoutKind.Explicit)]
    internal struct AVPacket
    {
        [FieldOffset(8)] public long Pts;
        [FieldOffset(24)] public byte* Data;
    }

    [StructLayout(LayoutKind.Explicit)]
    internal struct AVFrameSideData
    {
        [FieldOffset(8)] public nint Data;

        // An int in FFmpeg 4.4, and since then the lower half of a size_t.
        [FieldOffset(16)] public int Size;
    }

    [StructLayout(LayoutKind.Explicit)]
    internal struct AVFrame
    {
        [FieldOffset(0)] public fixed long Data[8];
        [FieldOffset(64)] public fixed int LineSize[8];
        [FieldOffset(104)] public int Width;
        [FieldOffset(108)] public int Height;
        [FieldOffset(116)] public int Format;
        [FieldOffset(136)] public long Pts;
    }
}
