using System.Globalization;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Notifier.Channels;

/// <summary>A notice put into words, with its links and picture. The title and the text are one plain line each.</summary>
/// <param name="Link">Where to see more.</param>
/// <param name="ClipLink">Null unless there is footage.</param>
internal sealed record NotificationContent(
    Notice Notice, string Title, string Text, string Link, string? ClipLink, byte[]? Picture)
{
    /// <param name="settings">Of the notice's camera, if the config still has it.</param>
    public static NotificationContent Of(Notice notice, CameraConfig? settings, Locale locale, Event? evt, byte[]? picture)
    {
        var local = TimeZoneInfo.ConvertTime(Microseconds.ToUtc(notice.TimeUs), locale.Zone);
        var time = local.ToString("HH:mm:ss 'on' ddd d MMM yyyy", CultureInfo.InvariantCulture);
        var camera = Shown(settings?.FriendlyName, notice.Camera);
        var (title, text) = notice.Kind switch
        {
            NoticeKind.CameraOffline => ($"{camera} is offline", $"There has been no video since {time}. {notice.Detail}"),
            NoticeKind.CameraOnline => ($"{camera} is back", $"There is video again since {time}."),
            NoticeKind.DiskFailed => ("Recording has failed", $"Since {time}, {notice.Detail}"),
            NoticeKind.DiskRecovered => ("Recording works again", $"Footage reaches the disk again since {time}."),
            NoticeKind.NodeSilent => ($"The node {notice.Node} is silent", $"It has sent nothing since {time}. {notice.Detail}"),
            NoticeKind.NodeBack => ($"The node {notice.Node} is back", $"It sends again since {time}."),
            NoticeKind.Test => ("A test from Egret", $"The channel {notice.Channel} works. This was sent at {time}."),
            NoticeKind.StorageWarning => (notice.Title, notice.Detail),
            NoticeKind.DetectionFailed or NoticeKind.ChannelFailed or NoticeKind.SystemFailed =>
                (notice.Title, $"{notice.Detail} This began at {time}."),
            NoticeKind.StorageRecovered => ($"Resolved: {notice.Title}", $"It ended at {time}. It said: {notice.Detail}"),
            NoticeKind.DetectionRecovered or NoticeKind.ChannelRecovered or NoticeKind.SystemRecovered =>
                ($"Resolved: {notice.Title}", $"It ended at {time}. The cause was: {notice.Detail}"),
            NoticeKind.Summary =>
                (notice.Title, $"They could not be sent in time. The first was at {time}. Review has them all."),
            _ => Sighting(notice, camera, settings, time),
        };
        var root = locale.LinkUrl.TrimEnd('/');
        var id = Uri.EscapeDataString(notice.EventId);
        return new(
            notice,
            OneLine(title, 200),
            OneLine(text, 1000),
            evt is null ? $"{root}/{PageOf(notice)}" : $"{root}/#/?event={id}",
            evt is { HasClip: true } ? $"{root}/api/events/{id}/clip.mp4" : null,
            picture);
    }

    public static string OneLine(string text, int longest) => string.Concat(text.Trim().EnumerateRunes().Take(longest)
        .Select(rune => System.Text.Rune.IsControl(rune) || rune.Value is 0x2028 or 0x2029 ? " " : rune.ToString()));

    private static string Shown(string? displayName, string key) => string.IsNullOrWhiteSpace(displayName) ? key : displayName;

    private static string PageOf(Notice notice) => notice.Kind switch
    {
        _ when notice.Node != "" => $"#/nodes/{notice.Node}",
        NoticeKind.Summary => "#/review",
        NoticeKind.ChannelFailed => "#/access/notifications",
        NoticeKind.DetectionFailed or NoticeKind.DiskFailed or NoticeKind.StorageWarning or NoticeKind.SystemFailed => "#/system",
        _ => "",
    };

    private static (string Title, string Text) Sighting(Notice notice, string camera, CameraConfig? settings, string time)
    {
        var labels = Listed(
            [.. notice.Labels.Select(label => label == ObjectsConfig.UnknownLabel ? "something unknown" : label)]);
        var what = labels is "" ? "Something" : char.ToUpperInvariant(labels[0]) + labels[1..];
        var named = notice.Detail is "" ? what : $"{what} ({notice.Detail})";
        var zones = notice.Zones.Select(zone => Shown(settings?.Zones.GetValueOrDefault(zone)?.FriendlyName, zone));
        var where = notice.Zones.Count == 0 ? "" : $" in {Listed([.. zones])}";
        return ($"{named} on {camera}", $"{named}{where} at {time}.");
    }

    private static string Listed(List<string> names) =>
        names.Count < 2 ? string.Concat(names) : $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}";
}
