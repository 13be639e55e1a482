using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>
/// Gives a sub-stream its main stream's shape. Many cameras squeeze a 16:9 view into 704x576 or 640x480, and do not say so.
/// </summary>
internal sealed class SubStreamShape
{
    // From 704x576 to 16:9 is 1.45. Streams that differ by much more do not show the same view.
    private const float MostStretch = 1.6f;

    // Both streams connect at once, and the first events' pictures would be squeezed if this one were a moment sooner.
    private const long LongestWaitUs = 2 * Microseconds.PerSecond;
    private const int MostHeld = 256;

    private List<MediaItem>? held = [];
    private StreamFormat? stated;
    private float told;

    /// <summary>The sub-stream's aspect: the one that it states, or else the main stream's.</summary>
    /// <param name="main">Null while it is unknown, or if there is no other stream.</param>
    public static float AspectOf(StreamFormat sub, StreamFormat? main)
    {
        // An upright main stream beside a wide sub-stream is the squeezed one, as a DVR's 960x1080 is.
        if (sub.Aspect > 0 || main is null || (main.TrueAspect() < 1 && sub.TrueAspect() > 1))
            return sub.Aspect;
        var stretch = main.TrueAspect() / sub.TrueAspect();
        return MathF.Max(stretch, 1 / stretch) <= MostStretch ? Shapes.AspectOf(sub.Width, sub.Height, stretch) : 0;
    }

    /// <summary>The items to pass on now. When the main stream comes later or changes, a run starts at a keyframe.</summary>
    public List<MediaItem> Apply(List<MediaItem> items, StreamFormat? main, bool mainIsConnecting)
    {
        if (held is not null)
        {
            held.AddRange(items);
            var packets = held.Select(item => item.Packet).OfType<Packet>().ToList();
            if (mainIsConnecting
                && held.Count < MostHeld
                && held.TrueForAll(item => item.Interruption is null && item.Format is not { Aspect: > 0 })
                && (packets.Count == 0 || packets[^1].TimeUs - packets[0].TimeUs < LongestWaitUs))
            {
                return [];
            }

            (items, held) = (held, null);
        }

        List<MediaItem> shaped = new(items.Count);
        foreach (var item in items)
        {
            stated = item.Format ?? stated;
            if (stated is not null && (item.Format is not null || item.Packet is { Keyframe: true, Audio: false }))
            {
                var aspect = AspectOf(stated, main);
                if (item.Format is not null || aspect != told)
                    shaped.Add(new() { Format = aspect == stated.Aspect ? stated : new(stated) { Aspect = aspect } });
                told = aspect;
            }

            if (item.Format is null)
                shaped.Add(item);
        }

        return shaped;
    }
}
