using System.Text.RegularExpressions;
using Egret.Contracts;

namespace Egret.Gateway.Restream;

/// <summary>What a request's URL names: <c>/{camera}[/detect][/trackID={0|1}]</c>.</summary>
internal sealed partial record StreamAddress(string Camera, InputRole Role, bool IsAudio)
{
    public static StreamAddress? Parse(string url) => Form().Match(url) is { Success: true } match
        ? new(
            match.Groups["camera"].Value,
            match.Groups["detect"].Success ? InputRole.Detect : InputRole.Record,
            match.Groups["track"].Value == "1")
        : null;

    // A query is ignored. Clients append the track to it.
    [GeneratedRegex(
        @"^rtsp://[^/]*/(?<camera>[\w-]+)(?<detect>/detect)?/?(?:\?[^/]*)?/*(?:trackID=(?<track>[01]))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Form();
}
