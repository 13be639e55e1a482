using System.Net;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>The rules for keys outside the cameras that their types cannot state.</summary>
internal static class RootChecks
{
    private static readonly Version Newest = new(0, 18);

    public static void Check(Mapping root, ProblemList problems)
    {
        if (root.Take("version") is { } written
            && !(written is Scalar text && Version.TryParse(text.Text.Split('-')[0], out var version)
            && new Version(version.Major, version.Minor) <= Newest))
        {
            problems.Warn(written.Place, $"Egret knows Frigate's files up to version {Newest}, and reads this as one of them.");
        }

        AccessChecks.CheckNetworks(root.Words("auth.trusted_networks").Concat(root.Words("auth.trusted_proxies")), problems);

        if (root["restream"] is Mapping restream && restream["listen"] is Scalar listen
            && RestreamConfig.EndPointOf(listen.Text, IPAddress.Loopback) is null)
        {
            problems.Error(listen.Place, "Expected a port, or an address and a port such as 0.0.0.0:8554.");
        }

        if (root.Find("transcode_proxy.vod_proxy_url") is Scalar { Text: not "" } proxy
            && !proxy.Text.StartsWith('/')
            && !(Uri.TryCreate(proxy.Text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" }))
        {
            problems.Error(proxy.Place, "Expected a URL such as http://192.168.1.5:5010, with no password.");
        }

        if (root.Find("clip_api.public_url") is Scalar { Text: not "" } site
            && !(Uri.TryCreate(site.Text, UriKind.Absolute, out var shown)
                && shown is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }))
        {
            problems.Error(site.Place, "Expected a URL such as https://video.example.com.");
        }

        foreach (var member in root.SectionsOf("camera_groups").SelectMany(group => group.Words("cameras")))
        {
            var isKnown = root.Section("cameras")?.Entries.Keys.Contains(member.Text, StringComparer.Ordinal) == true;
            if (!isKnown && root["hub"] is null)
                problems.Warn(member.Place, "There is no such camera, so the group is shown without it.");
        }

        RetentionChecks.CheckSizes(root, problems);
        if (!root.Has("cameras") && root["hub"] is null)
            problems.Warn(root.Place, "The file has no cameras, so nothing is recorded. Add them under 'cameras:'.");
    }
}
