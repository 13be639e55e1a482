using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

/// <summary>Has exactly one of its sections.</summary>
public sealed record ChannelConfig
{
    [Description("Mail, with the picture attached.")]
    public MailConfig? Mail { get; init; }

    [Description("JSON, posted to a URL.")]
    public WebhookConfig? Webhook { get; init; }

    [Description("Push messages through an ntfy server.")]
    public NtfyConfig? Ntfy { get; init; }
}

public sealed record MailConfig
{
    [Description("The SMTP server's name or address.")]
    public string Host { get; init; } = "";

    [Description("Its port.")]
    [Range(1, 65535)]
    public int Port { get; init; } = 587;

    [Description("How the connection is encrypted. auto is tls on port 465 and starttls on others, required if there is a user.")]
    public MailSecurity Security { get; init; }

    [Description("A file with the certificates that vouch for the server. Absent: the system's.")]
    public string? TlsCaCerts { get; init; }

    [Description("The user to sign in as. Absent: none.")]
    public Secret? User { get; init; }

    [Description("That user's password.")]
    public Secret? Password { get; init; }

    [Description("The sender's address. Absent: the first of to.")]
    public string? From { get; init; }

    [Description("The addresses that get the mail.")]
    public IReadOnlyList<string> To { get; init; } = [];
}

public enum MailSecurity
{
    Auto,
    Starttls,
    Tls,
    None,
}

public sealed record WebhookConfig
{
    [Description("Where it is posted.")]
    public Secret Url { get; init; } = new("");

    [Description("The key with which each message is signed. Absent: they are not signed.")]
    public Secret? Secret { get; init; }

    [Description("More headers, by name.")]
    public IReadOnlyDictionary<string, Secret> Headers { get; init; } = new Dictionary<string, Secret>();

    [Description("Whether the picture is sent along, as base64.")]
    public bool Picture { get; init; }
}

public sealed record NtfyConfig
{
    [Description("The topic's URL, such as https://ntfy.sh/a-name-that-nobody-guesses.")]
    public Secret Url { get; init; } = new("");

    [Description("An access token. A user and a password can go in the URL instead.")]
    public Secret? Token { get; init; }

    [Description("From 1, silent, to 5, urgent.")]
    [Range(1, 5)]
    public int Priority { get; init; } = 3;

    [Description("Whether the picture is uploaded to the server.")]
    public bool Picture { get; init; } = true;
}
