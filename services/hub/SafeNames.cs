using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Egret.Hub;

/// <summary>A sender chooses its names freely. These are the forms in which they are safe to use.</summary>
internal static class SafeNames
{
    // A camera's name has 64 characters at most, and may get a prefix.
    private const int LongestId = 60;
    private const int LongestFilePrefix = 200;

    /// <summary>
    /// For a camera, a URL or a topic: the parts with dashes between them. If anything else had to be changed, a hash keeps
    /// it apart from others.
    /// </summary>
    public static string IdOf(params IEnumerable<string> parts)
    {
        static bool IsPlain(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-';
        var name = string.Join('-', parts.Where(part => part != "")).Replace(' ', '-');
        if (name.Length is > 0 and <= LongestId && name.All(IsPlain))
            return name;
        var plain = string.Concat(name.Take(LongestId - 9).Select(letter => IsPlain(letter) ? letter : '_')).Trim('_');
        return $"{plain}-{(uint)Hash(name):x8}".TrimStart('-');
    }

    /// <summary>imagehub's, unless that would leave the folder, hide the file or not fit.</summary>
    public static string FilePrefixOf(string sender) =>
        sender[0] is '.' or '-' || sender.Any(letter => letter is '/' or '\\' || BreaksLine(letter))
            || Encoding.UTF8.GetByteCount(sender) > LongestFilePrefix
            ? IdOf(sender).TrimStart('-')
            : sender.Replace(' ', '-');

    /// <summary>With control characters written as in a Python string, so that no sender can forge a line of a log.</summary>
    public static string OneLine(string text) => !text.Any(BreaksLine) ? text : string.Concat(text.Select(letter => letter switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        _ => BreaksLine(letter) ? $"\\u{(int)letter:x4}" : $"{letter}",
    }));

    public static long Hash(string text) => BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static bool BreaksLine(char letter) => char.IsControl(letter) || letter is '\u2028' or '\u2029';
}
