using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Egret.Testing;

/// <summary>A camera's ONVIF side, on loopback: it answers WS-Discovery, checks the login, and lists two streams.</summary>
[SuppressMessage("Security", "CA5350", Justification = "ONVIF prescribes SHA-1.")]
[SuppressMessage("Security", "CA5351", Justification = "HTTP's digest is MD5.")]
public sealed class OnvifResponder : IDisposable
{
    public const string User = "viewer";
    public const string Password = "p@ss #1";

    private const string Older = "http://www.onvif.org/ver10/media/wsdl";
    private const string Newer = "http://www.onvif.org/ver20/media/wsdl";

    // As behind NAT, it names an address at which it does not listen.
    private const string Believed = "127.0.0.7";

    private readonly UdpClient discovery = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly HttpListener http = new();

    public OnvifResponder()
    {
        http.Prefixes.Add($"http://{Address}/");
        http.Start();
        _ = AnswerProbesAsync();
        _ = AnswerCallsAsync();
    }

    public int Port { get; } = Loopback.FreePort();

    public string Address => $"127.0.0.1:{Port}";

    public IPEndPoint Discovery => (IPEndPoint)discovery.Client.LocalEndPoint!;

    public int RtspPort { get; init; } = 554;

    /// <summary>Whether it has GetServices and Media2.</summary>
    public bool IsModern { get; init; }

    /// <summary>Whether it wants the login in HTTP's digest, and not in the message.</summary>
    public bool UsesHttpDigest { get; init; }

    /// <summary>Is sent in place of every answer.</summary>
    public string? Babble { get; init; }

    /// <summary>Each call's headers and body.</summary>
    public ConcurrentQueue<string> Heard { get; } = [];

    private static DateTime Now => DateTime.UtcNow.AddHours(-7);

    public void Dispose()
    {
        discovery.Dispose();
        http.Close();
    }

    private static string Envelope(string body, string header = "") => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        <env:Envelope xmlns:env="http://www.w3.org/2003/05/soap-envelope" xmlns:tt="http://www.onvif.org/ver10/schema"
          xmlns:ter="http://www.onvif.org/ver10/error" xmlns:a="http://schemas.xmlsoap.org/ws/2004/08/addressing">
        <env:Header>{header}</env:Header><env:Body>{body}</env:Body></env:Envelope>
        """;

    private static string Fault(string code) =>
        $"<env:Fault><env:Code><env:Value>env:Sender</env:Value>" +
        $"<env:Subcode><env:Value>ter:{code}</env:Value></env:Subcode></env:Code></env:Fault>";

    private static string? Text(XElement message, string name) =>
        message.Descendants().FirstOrDefault(each => each.Name.LocalName == name)?.Value;

    private static bool HasToken(XElement message) => Text(message, "Username") == User && Text(message, "Created") is { } created
        && (DateTimeOffset.Parse(created, CultureInfo.InvariantCulture).UtcDateTime - Now).Duration() < TimeSpan.FromMinutes(10)
        && Text(message, "Password") == Convert.ToBase64String(
            SHA1.HashData([.. Convert.FromBase64String(Text(message, "Nonce")!), .. Encoding.UTF8.GetBytes(created + Password)]));

    private static bool HasDigest(string? header)
    {
        string Part(string name) => Regex.Match(header ?? "", $"\\b{name}=\"?([^\",]*)").Groups[1].Value;
        static string Md5(string text) => Convert.ToHexStringLower(MD5.HashData(Encoding.UTF8.GetBytes(text)));
        return Part("response") == Md5(
            $"{Md5($"{User}:camera:{Password}")}:once:{Part("nc")}:{Part("cnonce")}:auth:{Md5($"POST:{Part("uri")}")}");
    }

    private async Task AnswerProbesAsync()
    {
        while (true)
        {
            var probe = await discovery.ReceiveAsync();
            var message = XElement.Parse(Encoding.UTF8.GetString(probe.Buffer));
            if (Text(message, "Types")?.EndsWith(":NetworkVideoTransmitter", StringComparison.Ordinal) != true)
                continue;
            string Match(string name, string? relatesTo) => Envelope(
                $"""
                <ProbeMatches xmlns="http://schemas.xmlsoap.org/ws/2005/04/discovery"><ProbeMatch>
                <Scopes>onvif://www.onvif.org/hardware/IPC-42 onvif://www.onvif.org/name/{name}</Scopes>
                <XAddrs>http://{Believed}:{Port}/onvif/device_service</XAddrs>
                </ProbeMatch></ProbeMatches>
                """,
                $"<a:RelatesTo>{relatesTo}</a:RelatesTo>");
            string[] answers =
                ["<noise", Match("Stale", "urn:uuid:other"), Match(
                "Porch%20%3Cb%3E", Text(message, "MessageID"))];
            foreach (var answer in answers)
                await discovery.SendAsync(Encoding.UTF8.GetBytes(answer), probe.RemoteEndPoint);
        }
    }

    private async Task AnswerCallsAsync()
    {
        while (true)
        {
            var context = await http.GetContextAsync();
            using var response = context.Response;
            var message = await XElement.LoadAsync(context.Request.InputStream, LoadOptions.None, CancellationToken.None);
            Heard.Enqueue($"{context.Request.Headers}{message}");
            var call = message.Elements().Last().Elements().Single();
            var isAllowed = call.Name.LocalName == "GetSystemDateAndTime"
                || (UsesHttpDigest ? HasDigest(context.Request.Headers["Authorization"]) : HasToken(message));
            var answer = isAllowed ? Answer(call, context.Request.Url!.AbsolutePath) : null;
            response.StatusCode = answer is not null ? 200 : !isAllowed && UsesHttpDigest ? 401 : 400;
            if (response.StatusCode == 401)
                response.AddHeader("WWW-Authenticate", "Digest realm=\"camera\", qop=\"auth\", nonce=\"once\"");
            var name = $"{call.Name.LocalName}Response";
            await response.OutputStream.WriteAsync(Encoding.UTF8.GetBytes(Babble ?? Envelope(answer is null
                ? Fault(isAllowed ? "ActionNotSupported" : "NotAuthorized")
                : $"<{name} xmlns=\"{call.Name.Namespace}\">{answer}</{name}>")));
        }
    }

    private string? Answer(XElement call, string path) => (call.Name.LocalName, call.Name.NamespaceName, path) switch
    {
        ("GetSystemDateAndTime", _, _) => Now.ToString(
            "'<SystemDateAndTime><tt:UTCDateTime>" +
            "<tt:Time><tt:Hour>'H'</tt:Hour><tt:Minute>'m'</tt:Minute><tt:Second>'s'</tt:Second></tt:Time>'" +
            "'<tt:Date><tt:Year>'yyyy'</tt:Year><tt:Month>'M'</tt:Month><tt:Day>'d'</tt:Day></tt:Date>" +
            "</tt:UTCDateTime></SystemDateAndTime>'",
            CultureInfo.InvariantCulture),
        ("GetDeviceInformation", _, _) => "<Manufacturer>Example</Manufacturer><Model>IPC-42</Model>",
        ("GetServices", _, _) when IsModern =>
            $"<Service><Namespace>{Newer}</Namespace><XAddr>http://{Believed}:{Port}/media2</XAddr></Service>",
        ("GetCapabilities", _, _) =>
            $"<Capabilities><tt:Media><tt:XAddr>http://{Believed}:{Port}/media</tt:XAddr></tt:Media></Capabilities>",
        ("GetProfiles", Older, "/media") or ("GetProfiles", Newer, "/media2") =>
            $"{Profile("sub", 320, 180)}<Profiles token=\"sound\"><tt:Name>sound</tt:Name></Profiles>{Profile("main", 640, 360)}",
        ("GetStreamUri", Older, "/media") when Text(call, "Stream") == "RTP-Unicast" => $"<MediaUri>{UriFor(call)}</MediaUri>",
        ("GetStreamUri", Newer, "/media2") when Text(call, "Protocol") == "RTSP" => UriFor(call),
        _ => null,
    };

    private string UriFor(XElement call) => $"<Uri>rtsp://{Believed}:{RtspPort}/{Text(call, "ProfileToken")}?a=1&amp;b=2</Uri>";

    private string Profile(string token, int width, int height)
    {
        var (source, encoder) = IsModern
            ? ("VideoSource", "VideoEncoder")
            : ("tt:VideoSourceConfiguration", "tt:VideoEncoderConfiguration");
        var parts = $"<{source}><tt:SourceToken>sensor</tt:SourceToken></{source}><{encoder}><tt:Encoding>H264</tt:Encoding>" +
            $"<tt:Resolution><tt:Width>{width}</tt:Width><tt:Height>{height}</tt:Height></tt:Resolution></{encoder}>";
        var body = IsModern ? $"<Configurations>{parts}</Configurations>" : parts;
        return $"<Profiles token=\"{token}\"><Name>{token}</Name>{body}</Profiles>";
    }
}
