using System.Net;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>The rules for roles, single sign-on and TLS.</summary>
internal static class AccessChecks
{
    private static readonly string[] BuiltInRoles = ["admin", "viewer"];

    public static void Check(Mapping root, ConfigReadContext context)
    {
        var roles = root.Find("auth.roles") as Mapping ?? new(root.Place);
        CheckRoles(roles, root.Section("cameras")?.Entries.Keys.ToHashSet() ?? [], context.Problems);
        if (root.Section("proxy") is { } proxy)
        {
            CheckProxy(proxy, [.. BuiltInRoles, .. roles.Entries.Keys], context.Problems);
            CheckTrust(root, proxy, context.Problems);
        }

        if (root.Section("tls") is { } tls)
            ResolveTls(tls, context);
        foreach (var host in root.Words("auth.allowed_hosts").Where(host => Uri.CheckHostName(host.Text) == default))
            context.Problems.Error(host.Place, "Expected a host name such as nvr.example.com, with no scheme or port.");
    }

    public static void CheckNetworks(IEnumerable<Scalar> networks, ProblemList problems)
    {
        foreach (var network in networks)
        {
            if (!IPNetwork.TryParse(network.Text, out _) && !IPAddress.TryParse(network.Text, out _))
                problems.Error(network.Place, "Expected a network such as 192.168.1.0/24, or one address.");
        }
    }

    private static void CheckRoles(Mapping roles, HashSet<string> cameras, ProblemList problems)
    {
        foreach (var (name, list) in roles.Entries.ToList())
        {
            var listed = list.AsList().OfType<Scalar>().Where(camera => !camera.IsNull).ToList();
            if (BuiltInRoles.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                // Frigate's effective config lists these two, with no cameras.
                if (listed.Count > 0)
                    problems.Warn(list.Place, $"The role {name} is built in, and sees every camera. Give yours another name.");
                roles[name] = null;
                continue;
            }

            if (listed.Count == 0)
                problems.Warn(list.Place, "This role lists no camera, so its users see none.");
            foreach (var camera in listed.Where(camera => !cameras.Contains(camera.Text)))
                problems.Warn(camera.Place, $"There is no camera named {ProblemList.Quote(camera.Text)}.");
        }
    }

    private static void CheckProxy(Mapping proxy, string[] roles, ProblemList problems)
    {
        void ExpectRole(string name, Node written)
        {
            if (!roles.Contains(name, StringComparer.OrdinalIgnoreCase))
                problems.Warn(written.Place, $"There is no role {ProblemList.Quote(name)}, so its users see no camera.");
        }

        if (proxy["default_role"] is Scalar usual)
            ExpectRole(usual.Text, usual);
        foreach (var (name, groups) in (proxy.Find("header_map.role_map") as Mapping)?.Entries ?? [])
            ExpectRole(name, groups);
        foreach (var header in proxy.Words("header_map.user").Concat(proxy.Words("header_map.role")))
        {
            if (header.Text is "" || !header.Text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
                problems.Error(header.Place, "Expected the name of a header, such as Remote-User.");
        }

        if (proxy["separator"] is Scalar { Text.Length: not 1 } separator)
            problems.Error(separator.Place, "Expected one character, in quotes.");
        if (proxy["auth_secret"] is Scalar { Text: "" } secret)
            problems.Error(secret.Place, "The secret is empty. Give one, or take the key out.");
        if (proxy["logout_url"] is Scalar { Text: not ("" or ['/', ..]) } logout
            && !(Uri.TryCreate(logout.Text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"))
        {
            problems.Error(logout.Place, "Expected a URL such as https://auth.example.com/logout, or a path.");
        }
    }

    private static void CheckTrust(Mapping root, Mapping proxy, ProblemList problems)
    {
        if ((proxy.Find("header_map.user") ?? proxy.Find("header_map.role")) is not { } header
            || proxy["auth_secret"] is not null
            || root.Words("auth.trusted_proxies").Any())
        {
            return;
        }

        var effect = root.Flag("auth.enabled") is false ? "Anyone can send this header" : "This header is not believed";
        problems.Warn(header.Place, $"{effect} until proxy.auth_secret or auth.trusted_proxies says which is the proxy.");
    }

    private static void ResolveTls(Mapping tls, ConfigReadContext context)
    {
        context.Locate(tls, "certificate", "key");
        if (tls["certificate"] is { } certificate)
            tls.Offer("enabled", new Scalar(certificate.Place, "true"));
        else if (tls["key"] is { } key)
            context.Problems.Error(key.Place, "A key needs its certificate. Name that file as 'certificate:'.");
    }
}
