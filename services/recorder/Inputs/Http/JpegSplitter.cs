using Egret.Media.Video;
using Egret.Recorder.Inputs.Video;

namespace Egret.Recorder.Inputs.Http;

/// <summary>
/// Finds the JPEGs in a stream of bytes by their own markers, since cameras get multipart boundaries and lengths wrong.
/// The header is walked and not searched, because it may hold a thumbnail.
/// </summary>
internal sealed class JpegSplitter
{
    private const int LongestHeader = 1 << 20;

    private readonly FrameBuffer pending = new();

    // How far the search for the picture's end has come; 0 while its header is incomplete.
    private int searched;

    private static ReadOnlySpan<byte> Start => [0xFF, 0xD8, 0xFF];

    public void Add(ReadOnlySpan<byte> bytes, Action<ReadOnlySpan<byte>> onPicture)
    {
        pending.Append(bytes);
        while (searched > 0 || FindScan())
        {
            var rest = pending.Written[searched..];
            var end = rest.IndexOf<byte>([0xFF, 0xD9]);
            var next = (end < 0 ? rest : rest[..end]).IndexOf(Start);
            if (next >= 0)
            {
                // The picture was cut short.
                Discard(searched + next);
            }
            else if (end >= 0)
            {
                onPicture(pending.Written[..(searched + end + 2)]);
                Discard(searched + end + 2);
            }
            else
            {
                searched = Math.Max(searched, pending.Length - 2);
                return;
            }
        }
    }

    private bool FindScan()
    {
        while (true)
        {
            var start = pending.Written.IndexOf(Start);
            Discard(start >= 0 ? start : Math.Max(0, pending.Length - 2));
            if (start < 0)
                return false;
            var segments = new JpegSegments(pending.Written);
            while (segments.MoveNext())
                searched = segments.Marker == JpegSegments.StartOfScan ? pending.Length - segments.Rest.Length : 0;
            if (searched > 0 || (segments.Rest is [] or [0xFF, ..] && pending.Length < LongestHeader))
                return searched > 0;
            Discard(2);
        }
    }

    private void Discard(int count)
    {
        pending.Written[count..].CopyTo(pending.Written);
        pending.Truncate(pending.Length - count);
        searched = 0;
    }
}
