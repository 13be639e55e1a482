using NetMQ;

namespace Egret.ImageZmq;

/// <summary>CURVE encryption, with keys in ZeroMQ's Z85 text. The side that binds holds the secret key.</summary>
public static class Curve
{
    private const int KeyLength = 40;
    private const string Alphabet = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";

    public static (string Public, string Secret) NewKeys()
    {
        var keys = new NetMQCertificate();
        return (keys.PublicKeyZ85, keys.SecretKeyZ85!);
    }

    /// <summary>Every five characters are the digits, in base 85, of four bytes.</summary>
    public static bool IsKey(string text) =>
        text.Length == KeyLength
        && text.All(Alphabet.Contains)
        && text.Chunk(5).All(digits =>
            digits.Aggregate(0L, (sum, digit) => (sum * 85) + Alphabet.IndexOf(digit)) <= uint.MaxValue);

    /// <summary>Call before binding.</summary>
    public static void ServeCurve(this NetMQSocket socket, string secretKey)
    {
        socket.Options.CurveServer = true;
        socket.Options.CurveCertificate = NetMQCertificate.CreateFromSecretKey(secretKey);
    }

    /// <summary>Call before connecting. The client's own keys are made afresh, since NetMQ servers do not check them.</summary>
    public static void UseCurve(this NetMQSocket socket, string serverPublicKey)
    {
        socket.Options.CurveServerKey = NetMQCertificate.FromPublicKey(serverPublicKey).PublicKey;
        socket.Options.CurveCertificate = new NetMQCertificate();
    }
}
