using System.Security.Cryptography;
using System.Text;
using Egret.Config;

namespace Egret.Watsor.Http;

/// <summary>Compares a Basic login with whichever of the user and the password the config has.</summary>
internal static class BasicLogin
{
    // Browsers send UTF-8, and Home Assistant Latin-1.
    public static bool Fits(WatsorHttp login, string authorization) => Offered(authorization) is { } offered
        && (Fits(login, offered, Encoding.UTF8) || Fits(login, offered, Encoding.Latin1));

    private static byte[]? Offered(string header)
    {
        var bytes = new byte[header.Length];
        return header.StartsWith("Basic ", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(header["Basic ".Length..], bytes, out var length)
                ? bytes[..length]
                : null;
    }

    private static bool Fits(WatsorHttp login, byte[] offered, Encoding encoding) =>
        encoding.GetString(offered).Split(':', 2) is [var user, var password]
            && Same(login.Username, user) & Same(login.Password, password);

    private static bool Same(Secret? wanted, string offered) => wanted is null || CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(wanted.Reveal())), SHA256.HashData(Encoding.UTF8.GetBytes(offered)));
}
