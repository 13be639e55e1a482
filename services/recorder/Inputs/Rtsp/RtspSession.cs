using System.Globalization;
using System.Net.Security;
using System.Net.Sockets;
using Egret.Contracts;
using Egret.Media.Rtsp;

namespace Egret.Recorder.Inputs.Rtsp;

/// <summary>The conversation with a camera, over one TCP connection.</summary>
internal sealed class RtspSession(CameraUrl url, Connection connection, CancellationToken ct) : IDisposable
{
    private readonly RtspAuthenticator authenticator = new(url.Logins);
    private CameraSocket? socket;
    private Stream? stream;
    private RtspWire? wire;
    private int sequence;
    private string baseUrl = url.Text;
    private string playUrl = url.Text;
    private string? session;
    private string keepAliveMethod = "OPTIONS";
    private TimeSpan keepAliveInterval = TimeSpan.FromSeconds(20);

    /// <summary>When the data being handed on was read.</summary>
    public long ArrivalUs { get; private set; }

    private RtspWire Wire => wire ??= Connect();

    /// <summary>Either the tracks, or where the camera says to ask.</summary>
    public (List<SdpTrack> Tracks, string? Redirect) Describe()
    {
        var response = Request("OPTIONS", url.Text);
        if (response["Public"]?.Contains("GET_PARAMETER", StringComparison.Ordinal) == true)
            keepAliveMethod = "GET_PARAMETER";
        if (response.Status is not (401 or (>= 300 and < 400)))
            response = Request("DESCRIBE", url.Text, ("Accept", "application/sdp"));
        if (response.Status is >= 300 and < 400 && response["Location"] is { } location)
            return ([], location);

        var (control, tracks) = SdpTrack.Parse(Checked(response).Body);
        baseUrl = Resolve(response["Content-Base"] ?? response["Content-Location"]);
        playUrl = Resolve(control);
        return (tracks, null);
    }

    /// <summary>
    /// Returns the channel that the track's packets will come on, or null if the camera will not send them over TCP.
    /// </summary>
    public int? SetUp(SdpTrack track, int channel)
    {
        var response =
            Request("SETUP", Resolve(track.Control), ("Transport", $"RTP/AVP/TCP;unicast;interleaved={channel}-{channel + 1}"));
        if (response.Status == 461 || RtspMessage.Parameter(Checked(response)["Transport"], "client_port") is not null
            && !response["Transport"]!.Contains("TCP", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        session ??= response["Session"]?.Split(';')[0].Trim();
        var timeout = RtspMessage.Parameter(response["Session"], "timeout");
        if (int.TryParse(timeout, CultureInfo.InvariantCulture, out var seconds) && seconds > 0)
            keepAliveInterval = TimeSpan.FromSeconds(Math.Clamp(seconds / 3.0, 0.5, 20));

        // Some cameras start to send before PLAY.
        Wire.OnPacket = (_, _) => { };
        var granted = RtspMessage.Parameter(response["Transport"], "interleaved")?.Split('-')[0];
        return int.TryParse(granted, CultureInfo.InvariantCulture, out var other) ? other : channel;
    }

    /// <summary>Hands on packets until the connection fails or is cancelled.</summary>
    public void Play(Action<int, ReadOnlySpan<byte>> onPacket, Action beforeWaiting)
    {
        Wire.OnPacket = onPacket;
        var keptAlive = connection.Clock.GetTimestamp();
        socket!.BeforeWaiting = () =>
        {
            beforeWaiting();
            if (connection.Clock.GetElapsedTime(keptAlive) > keepAliveInterval)
            {
                keptAlive = connection.Clock.GetTimestamp();
                Send(keepAliveMethod, playUrl);
            }

            var patience = connection.Patience;
            connection.Publish(patience);
            return patience;
        };

        Checked(Request("PLAY", playUrl, ("Range", "npt=0.000-")));
        while (true)
        {
            var response = Wire.ReadResponse();
            if (response.Status == 401)
                authenticator.Accept(response.All("WWW-Authenticate"), refusals: 0);
            else if (response.Status >= 400)
                keepAliveMethod = "OPTIONS";
        }
    }

    public void Dispose()
    {
        try
        {
            // Without this, some cameras count the session against their limit for another minute.
            if (session is not null)
                Send("TEARDOWN", playUrl);
        }
        catch (Exception error)
            when (error is SocketException or IOException or InvalidOperationException or OperationCanceledException)
        {
            // The connection is gone already.
        }

        stream?.Dispose();
    }

    private RtspWire Connect()
    {
        var (address, secure) = (url.Address, url.Address.Scheme == "rtsps");
        stream?.Dispose();
        stream = socket = CameraSocket.Connect(address.IdnHost, address.Port > 0 ? address.Port : secure ? 322 : 554, ct);
        connection.Reached = true;
        if (secure)
        {
            var tls = new SslStream(socket);
            stream = tls;
            tls.AuthenticateAsClient(CameraTls.Options(address.IdnHost));
        }

        return new(stream, () => ArrivalUs = connection.Clock.NowUs());
    }

    private RtspMessage Request(string method, string uri, params (string, string?)[] headers)
    {
        for (var refusals = 0; ; refusals++)
        {
            var response = Exchange(method, uri, headers);
            if (response.Status != 401 || !authenticator.Accept(response.All("WWW-Authenticate"), refusals))
                return response;
        }
    }

    private RtspMessage Exchange(string method, string uri, (string, string?)[] headers)
    {
        var reused = wire is not null;
        try
        {
            Send(method, uri, headers);
            return Wire.ReadResponse();
        }
        catch (Exception error) when (reused && session is null && error is InputException or SocketException or IOException)
        {
            // Some servers hang up after each refusal.
            wire = null;
            return Exchange(method, uri, headers);
        }
    }

    private void Send(string method, string uri, params (string, string?)[] headers) => Wire.Send(new(
        $"{method} {uri} RTSP/1.0",
        [
            ("CSeq", $"{++sequence}"), ("User-Agent", "Egret"), ("Session", session),
            ("Authorization", authenticator.Authorize(method, uri)), .. headers,
        ]));

    // Appended, query and all, as cameras expect, and not resolved as RFC 3986 would.
    private string Resolve(string? control) =>
        control is null or "" or "*" ? baseUrl
        : CameraUrl.IsUrl(control) ? control
        : control[0] == '?' ? baseUrl + control
        : $"{baseUrl.TrimEnd('/')}/{control.TrimStart('/')}";

    private static RtspMessage Checked(RtspMessage response) =>
        response.Status is >= 200 and < 300 ? response : throw InputException.FromStatus(response.Status);
}
