using System.Globalization;
using System.Xml.Linq;

namespace Egret.Gateway.Onvif;

/// <param name="Source">Which sensor or channel it shows, on a device with several.</param>
/// <param name="Url">Without a login.</param>
internal sealed record OnvifStream(string Name, string Source, string Codec, int Width, int Height, string Url);

/// <param name="Streams">Each source's together, the largest first.</param>
internal sealed record OnvifCamera(string Maker, string Model, IReadOnlyList<OnvifStream> Streams);

/// <summary>Asks a camera for its streams.</summary>
internal sealed class OnvifDevice(Uri address, OnvifSession session, TimeProvider clock)
{
    private const int MostProfiles = 128;

    private static readonly XNamespace Device = "http://www.onvif.org/ver10/device/wsdl";
    private static readonly XNamespace Media = "http://www.onvif.org/ver10/media/wsdl";
    private static readonly XNamespace Media2 = "http://www.onvif.org/ver20/media/wsdl";
    private static readonly XNamespace Types = "http://www.onvif.org/ver10/schema";

    /// <summary>The device service that a host, a host with a port, or a URL stands for; null for anything else.</summary>
    public static Uri? AddressOf(string text) =>
        Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", UserInfo: "" }
            ? url.AbsolutePath == "/" ? new(url, "/onvif/device_service") : url
            : null;

    public async Task<OnvifCamera> DescribeAsync(CancellationToken ct)
    {
        session.Skew = TimeOf(await session.CallAsync(address, new(Device + "GetSystemDateAndTime"), ct, signedIn: false))
            - clock.GetUtcNow() ?? TimeSpan.Zero;
        var about = await session.CallAsync(address, new(Device + "GetDeviceInformation"), ct);
        var services = await MediaServicesAsync(ct);
        foreach (var (version, service) in services)
        {
            if (await StreamsAsync(version, service, ct) is { Count: > 0 } streams)
            {
                return new(
                    Soap.Sanitize(about.Text("Manufacturer")),
                    Soap.Sanitize(about.Text("Model")),
                    [.. streams.GroupBy(each => each.Source).SelectMany(
                        each => each.OrderByDescending(one => (long)one.Width * one.Height))]);
            }
        }

        throw OnvifSession.Failure(about is null && services.Count == 0
            ? "The answer is not ONVIF. Check the port, and that ONVIF is turned on in the camera."
            : "The device offers no RTSP video through ONVIF. Paste its stream's URL instead.");
    }

    private static DateTimeOffset? TimeOf(XElement? answer)
    {
        var utc = answer.First("UTCDateTime");
        var text = string.Join(
            ' ', ((string[])["Year", "Month", "Day", "Hour", "Minute", "Second"]).Select(part => utc.Text(part)));
        return DateTimeOffset.TryParseExact(
            text, "yyyy M d H m s", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            && time.Year is > 1900 and < 9000
            ? time
            : null;
    }

    private static int Size(XElement encoder, string side) =>
        int.TryParse(encoder.First("Resolution").Text(side), out var size) ? size : 0;

    private static XElement StreamRequest(XNamespace version, string token) => new(
        version + "GetStreamUri",
        version == Media2
            ? new XElement(Media2 + "Protocol", "RTSP")
            : new XElement(
                Media + "StreamSetup",
                new XElement(Types + "Stream", "RTP-Unicast"),
                new XElement(Types + "Transport", new XElement(Types + "Protocol", "RTSP"))),
        new XElement(version + "ProfileToken", token));

    /// <summary>The newer version first, since the older cannot describe H.265.</summary>
    private async Task<List<(XNamespace Version, Uri Service)>> MediaServicesAsync(CancellationToken ct)
    {
        var listed = await session.CallAsync(
            address, new(Device + "GetServices", new XElement(Device + "IncludeCapability", false)), ct);
        string? Listed(XNamespace version) =>
            listed.All("Service").FirstOrDefault(service => service.Text("Namespace") == version.NamespaceName).Text("XAddr");
        var older = Listed(Media)
            ?? (await session.CallAsync(address, new(Device + "GetCapabilities", new XElement(Device + "Category", "Media")), ct))
                .First("Media").Text("XAddr");
        List<(XNamespace, Uri)> services = [];
        foreach (var (version, named) in new[] { (Media2, Listed(Media2)), (Media, older) })
        {
            // Behind NAT a camera names an address that cannot be reached, and the login must go to no other host.
            if (named is not null && AddressOf(named) is { } url)
            {
                services.Add((
                    version,
                    new UriBuilder(url) { Host = address.Host, Port = url.Host == address.Host ? url.Port : address.Port }.Uri));
            }
        }

        return services;
    }

    private async Task<List<OnvifStream>> StreamsAsync(XNamespace version, Uri service, CancellationToken ct)
    {
        var request = new XElement(version + "GetProfiles", version == Media2 ? new XElement(Media2 + "Type", "All") : null);
        List<OnvifStream> streams = [];
        foreach (var profile in (await session.CallAsync(service, request, ct)).All("Profiles").Take(MostProfiles))
        {
            if ((profile.First("VideoEncoder") ?? profile.First("VideoEncoderConfiguration")) is not { } encoder
                || profile.Attribute("token")?.Value is not { } token
                || OnThisHost((await session.CallAsync(service, StreamRequest(version, token), ct)).Text("Uri")) is not { } url)
            {
                continue;
            }

            streams.Add(new(
                Soap.Sanitize(profile.Text("Name") ?? token),
                Soap.Sanitize(profile.Text("SourceToken")),
                Soap.Sanitize(encoder.Text("Encoding")).ToLowerInvariant(),
                Size(encoder, "Width"),
                Size(encoder, "Height"),
                url));
        }

        return streams;
    }

    // Uri escapes braces, so nothing that a device says can be read as a variable of the config.
    private string? OnThisHost(string? named) =>
        Uri.TryCreate(named, UriKind.Absolute, out var url) && url.Scheme is "rtsp" or "rtsps"
        ? $"{url.Scheme}://{address.Host}{(url.Port > 0 ? $":{url.Port}" : "")}{url.PathAndQuery}"
        : null;
}
