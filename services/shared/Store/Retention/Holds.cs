using System.Security.Cryptography;
using System.Text;
using Egret.Contracts;

namespace Egret.Store.Retention;

/// <summary>What all held deletions have in common.</summary>
public static class Holds
{
    /// <summary>For this long Egret says that a deletion is held, before it goes ahead.</summary>
    public const int LongestDays = 3;

    public const long LongestUs = LongestDays * 86_400L * Microseconds.PerSecond;

    /// <summary>
    /// Up to this many pictures or events are never a deletion in bulk. On a quiet site, an hour has hardly any.
    /// </summary>
    public const int AlwaysFew = 10;

    /// <param name="cause">What is deleted, and the limits that ask for it.</param>
    public static string IdOf(string cause) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(cause)), 0, 4);
}
