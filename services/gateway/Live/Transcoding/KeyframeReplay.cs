using Egret.Contracts;
using Egret.Platform;

namespace Egret.Gateway.Live.Transcoding;

/// <summary>Starts each viewer of a transcode at the last keyframe. What comes before the format is dropped.</summary>
internal sealed class KeyframeReplay : FanoutReaders<MediaBatch>
{
    private readonly List<MediaItem> sinceKeyframe = [];
    private MediaItem? format;

    /// <param name="item">A batch of one.</param>
    public override void Publish(MediaBatch item)
    {
        lock (Gate)
        {
            var only = item.Items[0];
            if (only.Packet is { Audio: false, Keyframe: true })
                sinceKeyframe.Clear();
            if (only.Format is not null)
                format = only;
            else if (format is null)
                return;
            else
                sinceKeyframe.Add(only);
            base.Publish(item);
        }
    }

    protected override IEnumerable<MediaBatch> CatchUp() => format is null ? [] : [new() { Items = { format, sinceKeyframe } }];
}
