using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Egret.Contracts;

namespace Egret.Store.Events;

public static class EventIds
{
    private const string Alphabet = "abcdefghijklmnopqrstuvwxyz0123456789";

    /// <summary>An id in Frigate's form. The same facts give the same id, so a replay changes nothing.</summary>
    public static string From(long startUs, string facts)
    {
        var letters = SHA256.HashData(Encoding.UTF8.GetBytes(facts)).Take(6).Select(value => Alphabet[value % Alphabet.Length]);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(decimal)startUs / Microseconds.PerSecond:F6}-{string.Concat(letters)}");
    }
}
