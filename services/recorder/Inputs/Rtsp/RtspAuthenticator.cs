using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Egret.Recorder.Inputs.Rtsp;

/// <summary>Answers Basic (RFC 7617) and Digest (RFC 7616) challenges, with each reading of the URL's login in turn.</summary>
internal sealed partial class RtspAuthenticator(IReadOnlyList<Login> logins)
{
    private Dictionary<string, string>? digest;
    private bool challenged;
    private int reading;
    private int uses;

    /// <summary>Takes the challenges of a 401, and says whether the request is worth sending again.</summary>
    /// <param name="refusals">How often this request has been refused before.</param>
    public bool Accept(IEnumerable<string> challenges, int refusals)
    {
        // The first refusal only brings a nonce, or says that the last has expired.
        if (refusals > 0)
            reading++;
        digest = challenges.Where(challenge => challenge.Contains("Digest ", StringComparison.OrdinalIgnoreCase))
            .Select(Fields)
            // Cameras that offer both often check only MD5 correctly.
            .OrderBy(fields => UsesSha256(fields))
            .FirstOrDefault();
        (challenged, uses) = (true, 0);
        return reading < logins.Count;
    }

    public string? Authorize(string method, string uri)
    {
        if (!challenged || logins.ElementAtOrDefault(reading) is not { } login)
            return null;
        if (digest is null)
            return $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{login.User}:{login.Password}"))}";

        var (realm, nonce) = (digest.GetValueOrDefault("realm"), digest.GetValueOrDefault("nonce"));
        var (count, ownNonce) = ($"{++uses:x8}", RandomNumberGenerator.GetHexString(16, lowercase: true));
        var counted = digest.GetValueOrDefault("qop", "").Split(',', StringSplitOptions.TrimEntries).Contains("auth");
        var secret = Hash($"{login.User}:{realm}:{login.Password}");
        var response = Hash($"{secret}:{nonce}:{(counted ? $"{count}:{ownNonce}:auth:" : "")}{Hash($"{method}:{uri}")}");
        return $"Digest username=\"{login.User}\", realm=\"{realm}\", nonce=\"{nonce}\", uri=\"{uri}\", response=\"{response}\""
            + (digest.TryGetValue("algorithm", out var algorithm) ? $", algorithm={algorithm}" : "")
            + (digest.TryGetValue("opaque", out var opaque) ? $", opaque=\"{opaque}\"" : "")
            + (counted ? $", qop=auth, nc={count}, cnonce=\"{ownNonce}\"" : "");
    }

    private string Hash(string text) => Convert.ToHexStringLower(CryptographicOperations.HashData(
        UsesSha256(digest!) ? HashAlgorithmName.SHA256 : HashAlgorithmName.MD5, Encoding.UTF8.GetBytes(text)));

    private static bool UsesSha256(Dictionary<string, string> fields) =>
        "SHA-256".Equals(fields.GetValueOrDefault("algorithm"), StringComparison.OrdinalIgnoreCase);

    private static Dictionary<string, string> Fields(string challenge) =>
        Field().Matches(challenge[challenge.IndexOf("Digest ", StringComparison.OrdinalIgnoreCase)..])
            .DistinctBy(match => match.Groups["name"].Value.ToLowerInvariant())
            .ToDictionary(match => match.Groups["name"].Value.ToLowerInvariant(), match => match.Groups["value"].Value);

    [GeneratedRegex("""\b(?<name>\w+)\s*=\s*(?:"(?<value>[^"]*)"|(?<value>[^,\s]*))""")]
    private static partial Regex Field();
}
