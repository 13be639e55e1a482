using System.Globalization;
using Egret.Contracts;
using Google.Protobuf.Collections;

namespace Egret.Notifier.Channels;

/// <summary>A notice put into words, with its links and picture. The title and the text are one plain line each.</summary>
/// <param name="Link">Where to see more.</param>
/// <param name="ClipLink">Null unless there is footage.</param>
internal sealed record Letter(Notice Notice, string Title, string Text, string Link, string? ClipLink, byte[]? Picture)
{
    public static Letter Of(Notice notice, TimeZoneInfo zone, string baseUrl, Event? visit, byte[]? picture)
    {
        var local = TimeZoneInfo.ConvertTime(Microseconds.ToUtc(notice.TimeUs), zone);
        var time = local.ToString("HH:mm:ss 'on' ddd d MMM yyyy", CultureInfo.InvariantCulture);
        var camera = notice.Camera;
        var (title, text) = notice.Kind switch
        {
            NoticeKind.CameraOffline => ($"{camera} is offline", $"There has been no video since {time}. {notice.Detail}"),
            NoticeKind.CameraOnline => ($"{camera} is back", $"There is video again since {time}."),
            NoticeKind.DiskFailed => ("Recording has failed", $"Since {time}, {notice.Detail}"),
            NoticeKind.DiskRecovered => ("Recording works again", $"Footage reaches the disk again since {time}."),
            NoticeKind.NodeSilent => ($"The node {notice.Node} is silent", $"It has sent nothing since {time}. {notice.Detail}"),
            NoticeKind.NodeBack => ($"The node {notice.Node} is back", $"It sends again since {time}."),
            NoticeKind.Test => ("A test from Egret", $"The channel {notice.Channel} works. This was sent at {time}."),
            _ => Sighting(notice, time),
        };
        var root = baseUrl.TrimEnd('/');
        var id = Uri.EscapeDataString(notice.EventId);
        return new(
            notice,
            OneLine(title, 200),
            OneLine(text, 1000),
            notice.Node != "" ? $"{root}/#/nodes/{notice.Node}" : visit is null ? $"{root}/" : $"{root}/#/?event={id}",
            visit is { HasClip: true } ? $"{root}/api/events/{id}/clip.mp4" : null,
            picture);
    }

    public static string OneLine(string text, int longest) => string.Concat(text.Trim().EnumerateRunes().Take(longest)
        .Select(rune => System.Text.Rune.IsControl(rune) || rune.Value is 0x2028 or 0x2029 ? " " : rune.ToString()));

    private static (string Title, string Text) Sighting(Notice notice, string time)
    {
        var labels = Listed(notice.Labels);
        var what = labels is "" ? "Something" : char.ToUpperInvariant(labels[0]) + labels[1..];
        var named = notice.Detail is "" ? what : $"{what} ({notice.Detail})";
        var where = notice.Zones.Count == 0 ? "" : $" in {Listed(notice.Zones)}";
        return ($"{named} on {notice.Camera}", $"{named}{where} at {time}.");
    }

    private static string Listed(RepeatedField<string> names) =>
        names.Count < 2 ? string.Concat(names) : $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}";
}
