using System.Globalization;
using System.Text;

namespace Egret.Media.Rtsp;

/// <summary>An RTSP request or response (RFC 2326).</summary>
public sealed class RtspMessage(string startLine, IEnumerable<(string Name, string? Value)> headers, string body = "")
{
    public const int LargestHead = 16 << 10;
    public const int LargestBody = 48 << 10;

    private readonly (string Name, string? Value)[] headers = [.. headers.Where(header => header.Value is not null)];

    public string StartLine => startLine;

    public string Body => body;

    /// <summary>0 for a request.</summary>
    public int Status =>
        startLine.Split(' ') is [var version, var code, ..] && version.StartsWith("RTSP/", StringComparison.Ordinal)
        && int.TryParse(code, CultureInfo.InvariantCulture, out var status) ? status : 0;

    public string? this[string name] => All(name).FirstOrDefault();

    /// <summary>Null until the whole message is there. Throws <see cref="InvalidDataException"/> past the limits.</summary>
    public static RtspMessage? Parse(ReadOnlySpan<byte> bytes, out int length)
    {
        List<string> lines = [];
        for (length = 0; lines is [] or [.., not ""];)
        {
            var end = bytes[length..Math.Min(bytes.Length, LargestHead)].IndexOf((byte)'\n');
            if (end < 0)
                return bytes.Length < LargestHead ? null : throw new InvalidDataException("an RTSP header is too long");
            var line = Encoding.UTF8.GetString(bytes.Slice(length, end)).Replace('\r', ' ').Trim();
            length += end + 1;
            if (line.Length > 0 || lines.Count > 0)
                lines.Add(line);
        }

        var headers = lines.Skip(1).Select(line => line.Split(':', 2)).Where(parts => parts.Length == 2)
            .Select(parts => (parts[0].Trim(), (string?)parts[1].Trim())).ToList();
        var stated = new RtspMessage(lines[0], headers)["Content-Length"] ?? "0";
        if (!int.TryParse(stated, NumberStyles.None, CultureInfo.InvariantCulture, out var size) || size > LargestBody)
            throw new InvalidDataException("an RTSP body is too long");
        length += size;
        return length > bytes.Length ? null : new(lines[0], headers, Encoding.UTF8.GetString(bytes.Slice(length - size, size)));
    }

    /// <summary>The value of <c>name=value</c> in a list parted by semicolons, as in Transport, Session and fmtp.</summary>
    public static string? Parameter(string? list, string name) => list?.Split(';')
        .Select(item => item.Split('=', 2, StringSplitOptions.TrimEntries))
        .FirstOrDefault(pair => pair.Length == 2 && pair[0].Equals(name, StringComparison.OrdinalIgnoreCase))?[1];

    public IEnumerable<string> All(string name) =>
        headers.Where(header => header.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Select(header => header.Value!);

    public byte[] ToBytes()
    {
        var lines = headers.Select(header => $"{header.Name}: {header.Value}").Prepend(startLine);
        if (body.Length > 0)
            lines = lines.Append($"Content-Length: {Encoding.UTF8.GetByteCount(body)}");
        return Encoding.UTF8.GetBytes($"{string.Concat(lines.Select(line => line.ReplaceLineEndings(" ") + "\r\n"))}\r\n{body}");
    }
}
