using System.Text.RegularExpressions;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Media.Transcoding;
using Egret.Platform;
using Egret.Recorder.Live;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Recorder.Inputs;

/// <summary>Takes one picture from a URL, with the readers that will record it, so that what it shows will work.</summary>
internal sealed partial class InputProber(TimeProvider clock)
{
    private const int MostAtOnce = 4;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly ConcurrencyGate gate = new(MostAtOnce, mostWaiting: 0, () =>
        new RpcException(new(StatusCode.ResourceExhausted, "Other cameras are being tried. Try again in a moment.")));

    public async Task<ProbeReply> ProbeAsync(string url, CancellationToken ct)
    {
        if (!NetworkUrl().IsMatch(url) || Listens().IsMatch(url))
        {
            throw new RpcException(new(
                StatusCode.InvalidArgument,
                "Only an rtsp, rtsps, rtmp, rtmps, http or https URL can be tried before it is saved. Write a space as %20."));
        }

        using var turn = await gate.EnterAsync(ct);
        try
        {
            var (format, keyframe) = await FirstKeyframeAsync(url, ct);
            return new() { Format = format, Jpeg = await ToJpegAsync(format, keyframe, ct) };
        }
        catch (Exception error) when (error is InputException or TranscodeException)
        {
            throw new RpcException(new(StatusCode.FailedPrecondition, error.Message));
        }
    }

    private static async Task<ByteString> ToJpegAsync(StreamFormat format, Packet keyframe, CancellationToken ct)
    {
        var video = new StreamFormat(format) { Audio = null };
        var origin = keyframe.DecodeTimeUs;
        ReadOnlyMemory<byte>[] mp4 =
            [FragmentedMp4.Init(video), FragmentedMp4.Fragment(video, [keyframe], 1, origin, origin + 100_000)];
        await using var ffmpeg = new FfmpegFilter(
            "ffmpeg",
            ["-f", "mp4"],
            ["-frames:v", "1", "-vf", "scale='min(1280,iw*sar)':ow/dar,setsar=1", "-q:v", "4", "-f", "mjpeg"]);
        var jpeg = ByteString.CopyFrom(await ffmpeg.ConvertAsync(mp4.ToAsyncEnumerable(), ct));
        return jpeg.IsEmpty ? throw InputException.Unusable("Video arrives, but its first keyframe cannot be decoded.") : jpeg;
    }

    // No file, no device, and none of the schemes whose query sets ffmpeg's options. After a space, RTMP takes options too.
    [GeneratedRegex(@"\A(rtsps?|rtmps?|https?)://[^\s\p{Cc}]{1,4096}\z")]
    private static partial Regex NetworkUrl();

    [GeneratedRegex("[?&]listen\\b")]
    private static partial Regex Listens();

    private async Task<(StreamFormat Format, Packet Keyframe)> FirstKeyframeAsync(string url, CancellationToken ct)
    {
        var input = new Input(new("probe", new(url), [], Audio: true), clock, NullLogger.Instance);
        var reader = new Subscription(new() { IncludeAudio = true }, InputBroadcaster.MostKeptBytes, wantsNewest: false, clock);
        input.Broadcaster.Attach(reader);
        using var limit = new CancellationTokenSource(Patience, clock);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct, limit.Token);
        await using var closing = stop.Token.Register(reader.Close);
        await using var watchdog = clock.CreateTimer(_ => input.Watch(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
        var reading = Task.Run(() => input.RunAsync(stop.Token), CancellationToken.None);
        try
        {
            StreamFormat? format = null;
            while (await reader.WaitAsync())
            {
                foreach (var item in reader.Take()?.Items ?? [])
                {
                    if (item.Interruption is { } failure)
                        throw new InputException(failure.Cause, failure.Reason);
                    format = item.Format ?? format;
                    if (item.Packet is { Audio: false, Keyframe: true } keyframe)
                        return (format!, keyframe);
                }
            }

            ct.ThrowIfCancellationRequested();
            throw InputException.Unusable(
                $"No keyframe came within {Patience.TotalSeconds} s. Set the camera's keyframe (I-frame) interval to 2 s.");
        }
        finally
        {
            await stop.CancelAsync();
            await reading;
        }
    }
}
