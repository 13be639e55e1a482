using System.Security.Cryptography;
using Egret.Config;
using Egret.Contracts;
using Egret.Media.Rtsp;
using Egret.Platform;
using Grpc.Core;

namespace Egret.Gateway.Restream;

/// <summary>The conversation with one client (RFC 2326), for one camera.</summary>
internal sealed class RestreamSession(
    RtspClientConnection wire,
    ClientLogin login,
    RecorderService.RecorderServiceClient recorder,
    LiveConfig config,
    TimeProvider clock)
{
    private const string Methods = "OPTIONS, DESCRIBE, SETUP, PLAY, GET_PARAMETER, TEARDOWN";
    private const int MostRequestsBeforePlay = 32;
    private static readonly TimeSpan TimeToPlay = TimeSpan.FromSeconds(60);

    private readonly string id = RandomNumberGenerator.GetHexString(16);
    private SubscribeRequest? stream;
    private StreamFormat? format;
    private RtpWriter? video;
    private RtpWriter? audio;
    private bool playing;

    public async Task RunAsync(CancellationToken ct)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
        stop.CancelAfter(TimeToPlay);
        Task? sending = null;
        try
        {
            for (var requests = 0; playing || requests < MostRequestsBeforePlay; requests++)
            {
                if (await wire.ReadAsync(stop.Token) is not { } request)
                    return;
                await wire.WriteAsync((await AnswerAsync(request, stop.Token)).ToBytes(), stop.Token);
                if (request.StartLine.StartsWith("TEARDOWN ", StringComparison.Ordinal))
                    return;
                if (playing)
                    sending ??= SendAsync(stop);
            }
        }
        catch (InvalidDataException)
        {
            await wire.WriteAsync(new RtspMessage("RTSP/1.0 413 Request Entity Too Large", []).ToBytes(), stop.Token);
        }
        finally
        {
            await stop.CancelAsync();
            await (sending ?? Task.CompletedTask);
        }
    }

    private async Task<RtspMessage> AnswerAsync(RtspMessage request, CancellationToken ct)
    {
        RtspMessage Reply(string status, string body = "", params (string, string?)[] headers) => new(
            $"RTSP/1.0 {status}",
            [("CSeq", request["CSeq"]), ("Session", (video ?? audio) is null ? null : $"{id};timeout=60"), .. headers],
            body);

        if (request.StartLine.Split(' ') is not [var method, var url, "RTSP/1.0"])
            return Reply("400 Bad Request");
        if (method is "OPTIONS" or "TEARDOWN" || (playing && method is "GET_PARAMETER" or "PLAY"))
            return Reply("200 OK", "", ("Public", Methods));
        if (!playing && await login.RefusalAsync(request["Authorization"], ct) is { } refusal)
            return Reply(refusal, "", ("WWW-Authenticate", "Basic realm=\"Egret\""));

        switch (method)
        {
            case "DESCRIBE" or "SETUP" when playing:
            case "PLAY" when (video ?? audio) is null:
                return Reply("455 Method Not Valid in This State");
            // The login may be another than that which chose the stream.
            case "PLAY" when !login.Sees(stream!.Camera):
                return Reply("403 Forbidden");
            case "DESCRIBE":
                var baseUrl = $"{url.Split('?')[0].TrimEnd('/')}/";
                return await ChooseAsync(StreamAddress.Parse(url), ct) is { } failure
                    ? Reply(failure)
                    : Reply("200 OK", Sdp.Of(format!), ("Content-Type", "application/sdp"), ("Content-Base", baseUrl));
            case "SETUP":
                var (status, transport) = await SetUpAsync(StreamAddress.Parse(url), request["Transport"], ct);
                return Reply(status, "", ("Transport", transport));
            case "PLAY":
                playing = true;
                var tracks = new[] { video, audio }.Select(
                    (track, index) => track is null ? null : $"url={url.TrimEnd('/')}/trackID={index};seq=0;rtptime=0");
                return Reply("200 OK", "", ("Range", "npt=0.000-"), ("RTP-Info", string.Join(',', tracks.OfType<string>())));
            default:
                return Reply(method == "GET_PARAMETER" ? "200 OK" : "501 Not Implemented");
        }
    }

    /// <summary>Null once the stream's format is known; else the status line that says why it is not.</summary>
    private async Task<string?> ChooseAsync(StreamAddress? address, CancellationToken ct)
    {
        if (address is null || !config.Current.Cameras.ContainsKey(address.Camera))
            return "404 No such camera";
        if (!login.Sees(address.Camera))
            return "403 Forbidden";
        if (stream?.Camera == address.Camera && stream.Role == address.Role)
            return null;

        using var call = recorder.Subscribe(
            new() { Camera = address.Camera, Role = address.Role, IncludeAudio = true }, cancellationToken: ct);
        StreamFormat? found = null;
        await foreach (var batch in call.ResponseStream.ReadAllAsync(ct))
        {
            if ((found ??= batch.Items[0].Format) is null)
                break;
            if (batch.Items.Select(item => item.Packet).FirstOrDefault(packet => packet?.Keyframe == true) is not { } keyframe)
                continue;
            if (found.Codec == VideoCodec.Mjpeg && !JpegPacketizer.CanCarry(keyframe.Data.Span))
                return "415 RTP cannot carry this camera's kind of JPEG";
            (stream, format, video, audio) = (new() { Camera = address.Camera, Role = address.Role }, found, null, null);
            return null;
        }

        return "503 The camera is offline";
    }

    private async Task<(string Status, string? Transport)> SetUpAsync(
        StreamAddress? address, string? offers, CancellationToken ct)
    {
        if (await ChooseAsync(address, ct) is { } failure)
            return (failure, null);
        if (address!.IsAudio && format!.Audio is null)
            return ("404 No such track", null);
        var tcp = offers?.Split(',').FirstOrDefault(offer => offer.Contains("RTP/AVP/TCP", StringComparison.OrdinalIgnoreCase));
        if (tcp is null)
            return ("461 Unsupported Transport", null);

        if (!byte.TryParse(RtspMessage.Parameter(tcp, "interleaved")?.Split('-')[0], out var channel) || channel == byte.MaxValue)
            channel = (byte)(address.IsAudio ? 2 : 0);
        if (address.IsAudio)
            audio = new(channel, Sdp.AudioType, format!.Audio.SampleRate);
        else
            video = new(channel, Sdp.VideoType(format!.Codec), Sdp.VideoClockRate);
        return ("200 OK", $"RTP/AVP/TCP;unicast;interleaved={channel}-{channel + 1}");
    }

    private async Task SendAsync(CancellationTokenSource stop)
    {
        try
        {
            stop.CancelAfter(Timeout.Infinite);
            var packetizer = new StreamPacketizer(format!, video, audio);
            var checkedAt = clock.GetTimestamp();
            using var call = recorder.Subscribe(new(stream) { IncludeAudio = audio is not null }, cancellationToken: stop.Token);
            await foreach (var batch in call.ResponseStream.ReadAllAsync(stop.Token))
            {
                // A changed password, a lost right, or a network that is no longer trusted, ends streams that are playing.
                if (clock.GetElapsedTime(checkedAt) > AccessWatch.Interval)
                {
                    checkedAt = clock.GetTimestamp();
                    if (!await login.HoldsAsync(stop.Token))
                        return;
                }

                if (packetizer.Write(batch) is not { } bytes)
                    return;
                await wire.WriteAsync(bytes, stop.Token);
            }
        }
        finally
        {
            await stop.CancelAsync();
        }
    }
}
