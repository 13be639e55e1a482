using System.Threading.Channels;
using Egret.Config;
using Egret.Contracts;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Decoder.Tests;

public class OverloadTests
{
    [Fact]
    public async Task A_detector_that_takes_five_seconds_costs_frames_and_not_delay()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UnixEpoch);
        // Only analysing moves the clock, so a keyframe to go on from must always be among the packets that are not late.
        var feed = new LiveFeed(
            await SyntheticClip.MakeAsync("testsrc2=s=320x180:r=10", 60, $"{SyntheticClip.H264} -g 10"), clock);
        var camera = new CameraConfig();
        List<double> delays = [];
        using var watched = new WatchedCamera(
            camera,
            new(camera, null, NullLogger.Instance),
            new(new SlowDetector(feed), camera, NullLogger.Instance),
            async observation =>
            {
                delays.Add(Microseconds.ToSeconds(clock.NowUs() - observation.TimeUs));
                await feed.PassAsync(0.2);
            },
            clock);

        var running = watched.RunAsync(feed, default);
        await feed.PassAsync(0.1);
        await running;

        // Eleven frames fit into the minute. The clock stops with the film, so the six after them cost no time.
        Assert.Equal((17, 283), (delays.Count, watched.Status().FramesShed));
        Assert.All(delays[..11], delay => Assert.InRange(delay, 5.2, 6.4));
    }

    [Theory]
    [InlineData(1.05, 2)]
    [InlineData(2, 2)]
    [InlineData(5, 1)]
    [InlineData(2, 10)]
    public void Where_decoding_alone_is_too_slow_frames_are_still_analysed(double cost, int keyframeSeconds)
    {
        var (analysed, _) = Play(cost, keyframeSeconds, stall: 0);

        Assert.InRange(analysed.Append(600).Zip(analysed.Prepend(0), (next, last) => next - last).Max(), 0, keyframeSeconds + 6);
    }

    [Fact]
    public void Under_lasting_overload_little_is_decoded_in_vain()
    {
        // Two thirds is the most that fits. Decoding everything would leave time for one third.
        Assert.InRange(Play(0.75, 2, stall: 0, analysis: 0.75).Analysed.Count / 6000.0, 0.5, 0.67);
    }

    [Fact]
    public void A_stall_that_can_be_made_up_skips_no_packet() => Assert.Equal(0, Play(0.1, 2, stall: 5).SkippedUs);

    [Theory]
    [InlineData("xx.xx.xx.", "")]
    [InlineData("..xxxxxx.....xx...........x", "behind")]
    [InlineData("xxx............xxx", "behind keeps behind")]
    public void The_log_tells_of_each_spell_of_overload_once(string looks, string expected)
    {
        using var log = new LogLines();
        var notice = new OverloadNotice(log);

        foreach (var look in looks)
            notice.Observe(camerasBehind: look == 'x' ? 2 : 0, cameras: 4);

        Assert.Equal(expected, string.Join(' ', log.All.Select(line => line.Contains("behind on 2 of 4") ? "behind" : "keeps")));
    }

    /// <summary>Ten minutes at 10 frames a second, each second of which takes <paramref name="cost"/> to decode.</summary>
    private static (List<double> Analysed, long SkippedUs) Play(
        double cost, int keyframeSeconds, double stall, double analysis = 0)
    {
        var (rule, now, analysed) = (new SkipRule(), stall, new List<double>());
        for (var number = 0; number < 6000; number++)
        {
            var arrival = number / 10.0;
            now = Math.Max(now, arrival);
            var packet = new Packet { DecodeTimeUs = number * 100_000L, Keyframe = number % (10 * keyframeSeconds) == 0 };
            if (rule.SkipsPacket(packet, TimeSpan.FromSeconds(now - arrival), TimeSpan.FromSeconds(now)))
                continue;
            now += cost / 10;
            if (rule.SkipsFrame(TimeSpan.FromSeconds(now - arrival), TimeSpan.FromSeconds(now)))
                continue;
            analysed.Add(arrival);
            now += analysis / 10;
        }

        return (analysed, rule.SkippedUs);
    }

    /// <summary>Hands out packets as a fake clock passes their times.</summary>
    private sealed class LiveFeed(List<MediaItem> media, FakeTimeProvider clock) : IAsyncStreamReader<MediaBatch>
    {
        private readonly Channel<MediaBatch> sent = Channel.CreateUnbounded<MediaBatch>();
        private TaskCompletionSource taken = new();
        private int next;

        public MediaBatch Current { get; private set; } = new();

        public async Task PassAsync(double seconds)
        {
            for (var untilUs = clock.NowUs() + Microseconds.FromSeconds(seconds); next < media.Count && clock.NowUs() < untilUs;)
            {
                clock.Advance(TimeSpan.FromSeconds(0.2));
                var batch = new MediaBatch
                {
                    Items = { media.Skip(next).TakeWhile(item => !(item.Packet?.TimeUs > clock.NowUs())) },
                };
                next += batch.Items.Count;
                var waiting = taken = new(TaskCreationOptions.RunContinuationsAsynchronously);
                sent.Writer.TryWrite(batch);
                if (next == media.Count)
                    sent.Writer.Complete();
                await waiting.Task;
            }
        }

        public async Task<bool> MoveNext(CancellationToken cancellationToken)
        {
            if (sent.Reader.Count == 0)
                taken.TrySetResult();
            if (!await sent.Reader.WaitToReadAsync(cancellationToken))
                return false;
            Current = await sent.Reader.ReadAsync(cancellationToken);
            return true;
        }
    }

    private sealed class SlowDetector(LiveFeed feed) : DetectorService.DetectorServiceClient
    {
        public override AsyncUnaryCall<DetectorList> ListDetectorsAsync(ListDetectorsRequest request, CallOptions options) =>
            Reply(
                Task.FromResult(
                    new DetectorList
                    {
                        Detectors =
                        {
                            new DetectorInfo
                            {
                                Width = 416,
                                Height = 416,
                                Labels = { "person" },
                            },
                        },
                    }));

        public override AsyncUnaryCall<DetectResponse> DetectAsync(DetectRequest request, CallOptions options) =>
            Reply(feed.PassAsync(5).ContinueWith(_ => new DetectResponse(), TaskScheduler.Default));

        private static AsyncUnaryCall<T> Reply<T>(Task<T> reply) =>
            new(reply, Task.FromResult(Metadata.Empty), () => Status.DefaultSuccess, () => [], () => { });
    }
}
