using System.Net.Mail;
using System.Text.RegularExpressions;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>The rules for <c>mqtt</c> and <c>notifications</c> that their types cannot state.</summary>
internal sealed partial class NotifierChecks(Mapping root, ConfigReadContext context)
{
    private const int MostNamed = 100;

    private static readonly string[] Kinds = ["mail", "webhook", "ntfy"];

    private readonly ProblemList problems = context.Problems;

    // A variable holds one where the config is only being built, or if it is not set, which has been reported.
    private readonly bool hasStandIns = context.Environment.RunsElsewhere || context.Problems.HasErrors;

    /// <summary>
    /// As in Frigate, a camera's own <c>enabled: true</c> beats a global false. Alerts then start armed, and it is the other
    /// cameras that have theirs off.
    /// </summary>
    public static void InheritEnabled(Mapping root, Mapping globals)
    {
        if (root.Section("notifications") is not { } section || section.Flag("enabled") != false
            || !root.SectionsOf("cameras").Any(camera => camera.Flag("notifications.enabled") == true))
        {
            return;
        }

        globals.Offer("notifications.enabled", section.Take("enabled"));
    }

    public void Check()
    {
        if (root.Section("mqtt") is { } mqtt)
            CheckBroker(mqtt);
        if (root.Section("notifications") is not { } section)
            return;
        Expect(
            section["base_url"],
            NotificationsConfig.IsLinkAddress,
            "a URL such as https://cameras.example.com, with no password");
        Expect(
            section["timezone"],
            text => !text.Contains('.') && TimeZoneInfo.TryFindSystemTimeZoneById(text, out _),
            "a time zone such as Europe/London");
        var channels = Named(section, "channels");
        foreach (var channel in channels.Entries.Values)
            CheckChannel(channel);
        foreach (var rule in Named(section, "rules").Entries.Values.OfType<Mapping>())
            CheckRule(rule, channels);
        if (channels.Entries.Count == 0 && section.Flag("enabled") != false)
            problems.Warn(section.Place, "Nothing is sent without a channel. Add mail, a webhook or ntfy under 'channels:'.");
    }

    private static bool IsHttp(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";

    private static bool IsHost(string text) => Uri.CheckHostName(text) != UriHostNameType.Unknown;

    private static bool IsAddress(string text) =>
        !text.Any(char.IsControl) && MailAddress.TryCreate(text, out var address) && !address.DisplayName.Contains('@');

    private static bool IsHeaderValue(string text) => text.All(letter => letter is >= ' ' and <= '~');

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex Name();

    private void CheckBroker(Mapping mqtt)
    {
        // A warning, since a broker that cannot be found is no reason to record nothing.
        if (mqtt.Flag("enabled") != false && mqtt["host"] is null or Scalar && !IsHost(mqtt.Text("host") ?? ""))
        {
            problems.Warn(
                (mqtt["host"] ?? mqtt).Place,
                "Nothing is published until 'host:' is the broker's name or address, with no mqtt:// and no port.");
        }

        foreach (var key in (string[])["topic_prefix", "discovery.prefix"])
        {
            Expect(
                mqtt.Find(key),
                text => text.Length is > 0 and <= 200 && !text.Any(letter => letter is '+' or '#' || char.IsControl(letter)),
                "1 to 200 characters, without the wildcards + and #");
        }

        context.Locate(mqtt, "tls_ca_certs", "tls_client_cert", "tls_client_key");
    }

    private void CheckChannel(Node node)
    {
        if (node is not Mapping channel || Kinds.Count(kind => channel[kind] is not null) != 1)
        {
            problems.Error(node.Place, "A channel has one of 'mail:', 'webhook:' and 'ntfy:', with its settings under it.");
            return;
        }

        if (channel.Section("mail") is { } mail)
        {
            Require(mail, "host", IsHost, "a name or an address, with no smtp:// and no port");
            if (!mail.Words("to").Any())
                problems.Error(mail.Place, "The mail goes to nobody. Add an address as 'to:'.");
            foreach (var address in mail.Words("to").Concat(mail.Words("from")))
                Expect(address, IsAddress, "one address, such as me@example.com");
            context.Locate(mail, "tls_ca_certs");
        }

        if (channel.Section("ntfy") is { } ntfy)
        {
            Require(ntfy, "url", text => IsHttp(text) && new Uri(text).Segments.Length > 1, "a URL that ends in the topic");
            Expect(ntfy["token"], IsHeaderValue, "one line of ASCII");
        }

        if (channel.Section("webhook") is not { } webhook)
            return;
        Require(webhook, "url", IsHttp, "a URL that starts with http:// or https://");
        Expect(
            webhook["secret"],
            text => !text.StartsWith("whsec_", StringComparison.Ordinal) || System.Buffers.Text.Base64.IsValid(text.AsSpan(6)),
            "base64 after whsec_");
        foreach (var value in Named(webhook, "headers").Entries.Values)
            Expect(value, IsHeaderValue, "one line of ASCII");
    }

    private void CheckRule(Mapping rule, Mapping channels)
    {
        foreach (var word in rule.Words("channels").Where(word => !channels.Entries.Keys.Any(name => name == word.Text)))
        {
            problems.Error(
                word.Place,
                $"There is no such channel. {(problems.IsFull ? "" : Spelling.Suggest(word.Text, channels.Entries.Keys))}");
        }

        foreach (var hours in rule.Words("hours"))
            Expect(hours, text => WeeklyHours.Parse(text) is not null, "hours such as 22:00-06:00, sat-sun or mon-fri 9-17");
    }

    private Mapping Named(Mapping owner, string key)
    {
        var named = owner.Section(key) ?? new(owner.Place);
        if (named.Entries.Count > MostNamed)
        {
            problems.Error(named.Place, $"There may be {MostNamed} {key} at most.");
            return new(named.Place);
        }

        foreach (var (_, node) in named.Entries.Where(entry => !Name().IsMatch(entry.Key)))
            problems.Error(node.Place, "A name has 1 to 64 letters, digits, _ or -. Rename it.");
        return named;
    }

    private void Require(Mapping section, string key, Func<string, bool> fits, string expected)
    {
        if (section[key] is null)
            problems.Error(section.Place, $"The key '{key}' is missing. Add {expected}.");
        Expect(section[key], fits, expected);
    }

    private void Expect(Node? node, Func<string, bool> fits, string expected)
    {
        if (node is Scalar value && !(value.IsSecret && hasStandIns) && !fits(value.Text))
            problems.Error(value.Place, $"Expected {expected}.");
    }
}
