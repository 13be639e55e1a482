using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Onvif;

/// <summary>Calls to one camera under one login, which is sent as a digest: in the message, and over HTTP if that asks.</summary>
internal sealed class OnvifSession : IDisposable
{
    private const string Oasis = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";

    private static readonly XNamespace Security = $"{Oasis}wssecurity-secext-1.0.xsd";
    private static readonly XNamespace Utility = $"{Oasis}wssecurity-utility-1.0.xsd";

    private readonly NetworkCredential login;
    private readonly TimeProvider clock;
    private readonly HttpClient http;

    [SuppressMessage(
        "Security", "CA5359", Justification = "Cameras sign their own certificates, and plain HTTP is the alternative.")]
    public OnvifSession(NetworkCredential login, TimeProvider clock)
    {
        (this.login, this.clock) = (login, clock);
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            // Cameras close a connection without notice, which fails the next call on it.
            PooledConnectionLifetime = TimeSpan.Zero,
            Credentials = login.UserName == "" ? null : new DigestOnly(login),
            SslOptions = { RemoteCertificateValidationCallback = (_, _, _, _) => true },
        };
        http = new(handler) { Timeout = TimeSpan.FromSeconds(10), MaxResponseContentBufferSize = Soap.LargestBytes };
    }

    /// <summary>
    /// How far the camera's clock is ahead. It refuses a login that is dated more than seconds from its own time.
    /// </summary>
    public TimeSpan Skew { get; set; }

    public static HttpErrorException Failure(string message) => new(StatusCodes.Status502BadGateway, message);

    /// <summary>The answer, or null if the camera does not have this call.</summary>
    public async Task<XElement?> CallAsync(Uri service, XElement request, CancellationToken ct, bool signedIn = true)
    {
        var type = new MediaTypeHeaderValue("application/soap+xml", "utf-8");
        type.Parameters.Add(new("action", $"\"{request.Name.NamespaceName}/{request.Name.LocalName}\""));
        using var content = new StringContent(Soap.Envelope(request, signedIn && login.UserName != "" ? Token() : null), type);
        try
        {
            using var response = await http.PostAsync(service, content, ct);
            var envelope = Soap.Parse(await response.Content.ReadAsByteArrayAsync(ct));
            var isRefused = response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                || envelope.First("Fault").All("Value").Any(code => code.Value.Split(':')[^1].Trim()
                    is "NotAuthorized" or "FailedAuthentication" or "InvalidSecurity");
            return isRefused && signedIn
                ? throw Failure(
                    "The camera refused the login. Check the user and the password; some cameras have separate ONVIF users.")
                : envelope.First($"{request.Name.LocalName}Response");
        }
        catch (Exception error)
            when (error is HttpRequestException || (error is OperationCanceledException && !ct.IsCancellationRequested))
        {
            throw Failure((error as HttpRequestException)?.HttpRequestError switch
            {
                HttpRequestError.NameResolutionError => "The camera's name was not found. Check its address.",
                HttpRequestError.ConnectionError or null => "The camera does not answer. Check its address and its ONVIF port.",
                _ => "The answer is not ONVIF. Check the port, and that ONVIF is turned on in the camera.",
            });
        }
    }

    public void Dispose() => http.Dispose();

    [SuppressMessage("Security", "CA5350", Justification = "The UsernameToken profile prescribes SHA-1.")]
    private XElement Token()
    {
        var nonce = RandomNumberGenerator.GetBytes(16);
        var created = (clock.GetUtcNow() + Skew).ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        var digest = SHA1.HashData([.. nonce, .. Encoding.UTF8.GetBytes(created + login.Password)]);
        return new(Security + "Security", new XElement(
            Security + "UsernameToken",
            new XElement(Security + "Username", login.UserName),
            new XElement(
                Security + "Password",
                new XAttribute("Type", $"{Oasis}username-token-profile-1.0#PasswordDigest"),
                Convert.ToBase64String(digest)),
            new XElement(
                Security + "Nonce",
                new XAttribute("EncodingType", $"{Oasis}soap-message-security-1.0#Base64Binary"),
                Convert.ToBase64String(nonce)),
            new XElement(Utility + "Created", created)));
    }

    private sealed class DigestOnly(NetworkCredential login) : ICredentials
    {
        public NetworkCredential? GetCredential(Uri uri, string authType) =>
            authType.Equals("digest", StringComparison.OrdinalIgnoreCase) ? login : null;
    }
}
