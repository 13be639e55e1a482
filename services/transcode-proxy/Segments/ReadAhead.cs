using System.Threading.Channels;
using Egret.TranscodeProxy.Playlists;
using Egret.TranscodeProxy.Upstream;
using Microsoft.Extensions.Hosting;

namespace Egret.TranscodeProxy.Segments;

/// <summary>Makes the segment after the one just served. One at a time, so that guesses never crowd out requests.</summary>
internal sealed class ReadAhead(UpstreamClient upstream, Transcodes transcodes) : BackgroundService
{
    // An old guess is for a viewer who has since asked for that segment, or left.
    private readonly Channel<(SourceSegment Segment, Viewer Viewer, Rendition Rendition)> wishes =
        Channel.CreateBounded<(SourceSegment, Viewer, Rendition)>(
            new BoundedChannelOptions(2) { FullMode = BoundedChannelFullMode.DropOldest });

    public void Request(SourceSegment segment, Viewer viewer, Rendition rendition) =>
        wishes.Writer.TryWrite((segment, viewer, rendition));

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var (segment, viewer, rendition) in wishes.Reader.ReadAllAsync(stoppingToken))
        {
            try
            {
                var source = await SegmentSource.FetchAsync(upstream, viewer, segment, rendition, stoppingToken);
                await transcodes.MakeAheadAsync(source, stoppingToken);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                // The viewer meets the same fault on asking for the segment, and is told then.
            }
        }
    }
}
