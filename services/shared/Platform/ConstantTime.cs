using System.Security.Cryptography;
using System.Text;

namespace Egret.Platform;

public static class ConstantTime
{
    /// <summary>Compares hashes, so that the time taken tells neither a secret's letters nor its length.</summary>
    public static bool AreEqual(string offered, string secret) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(offered)), SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
