using System.Net;
using Egret.Config;
using Egret.Contracts;
using Egret.Notifier.Rules;
using Egret.Platform;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace Egret.Notifier.Channels;

internal static class MailChannel
{
    /// <returns>What the server said of each address that it refused, if it took the mail for others.</returns>
    public static async Task<IReadOnlyList<string>> SendAsync(
        MailConfig mail, NotificationContent notification, CancellationToken ct)
    {
        using var message = Compose(mail, notification);
        var trust = new CertificateTrust(mail.TlsCaCerts);
        using var client = new Client
        {
            CheckCertificateRevocation = false,
            ServerCertificateValidationCallback = (_, certificate, chain, errors) => trust.Accepts(certificate, chain, errors),
        };
        try
        {
            await client.ConnectAsync(mail.Host, mail.Port, SecurityOf(mail), ct);
            if (mail.User is not null)
                await client.AuthenticateAsync(mail.User.Reveal(), mail.Password?.Reveal() ?? "", ct);
            await client.SendAsync(message, ct);
        }
        catch (Exception error) when (Explain(error, trust) is { } failure)
        {
            throw failure;
        }

        // The mail is taken, whatever becomes of the goodbye.
        await client.DisconnectAsync(quit: true, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return client.Refusals;
    }

    // A password never crosses the network in the clear, unless the config says none.
    private static SecureSocketOptions SecurityOf(MailConfig mail) => mail switch
    {
        { Security: MailSecurity.None } => SecureSocketOptions.None,
        { Security: MailSecurity.Tls } or { Security: MailSecurity.Auto, Port: 465 } => SecureSocketOptions.SslOnConnect,
        { Security: MailSecurity.Auto, User: null } => SecureSocketOptions.StartTlsWhenAvailable,
        _ => SecureSocketOptions.StartTls,
    };

    private static DeliveryException? Explain(Exception error, CertificateTrust trust) => error switch
    {
        _ when trust.Refusal is { } refusal => new(Failure.Down, $"The mail server is not trusted. {refusal}"),
        AuthenticationException => new(Failure.Login, $"The mail server refused the login ({error.Message})."),
        MailKit.ServiceNotAuthenticatedException =>
            new(Failure.Login, $"The mail server asks for a login ({error.Message}). Set user and password."),
        SslHandshakeException => new(Failure.Down, "The mail server does not speak TLS on this port. Check port and security."),
        NotSupportedException => new(Failure.Down, $"{error.Message} Check port, security and user."),
        SmtpCommandException answer => new(
            answer.ErrorCode is SmtpErrorCode.MessageNotAccepted ? Failure.Refused : Failure.Down,
            $"The mail server answered {(int)answer.StatusCode} ({answer.Message})."),
        _ => null,
    };

    // With the parser that has checked the config.
    private static MailboxAddress AddressOf(string text) => (MailboxAddress)new System.Net.Mail.MailAddress(text);

    private static MimeMessage Compose(MailConfig mail, NotificationContent notification)
    {
        var from = mail.From is null ? new("Egret", AddressOf(mail.To[0]).Address) : AddressOf(mail.From);
        (string Name, string Url)[] links = notification.ClipLink is null
            ? [("Open Egret", notification.Link)]
            : [("Watch the clip", notification.Link), ("As a file", notification.ClipLink)];
        var body = new BodyBuilder
        {
            TextBody = $"{notification.Text}\n\n{string.Concat(links.Select(link => $"{link.Name}: {link.Url}\n"))}",
            HtmlBody = $"<p>{WebUtility.HtmlEncode(notification.Text)}</p>" +
                string.Concat(links.Select(link => $"<p><a href=\"{WebUtility.HtmlEncode(link.Url)}\">{link.Name}</a></p>")),
        };
        if (notification.Picture is not null)
        {
            body.Attachments.Add(
                $"{(notification.Notice.Camera is "" ? "test" : notification.Notice.Camera)}.jpg", notification.Picture);
        }

        var message = new MimeMessage
        {
            From = { from },
            Subject = notification.Title,
            Date = Microseconds.ToUtc(notification.Notice.TimeUs),
            MessageId = $"{notification.Notice.Id}@{from.Domain}",
            Body = body.ToMessageBody(),
        };
        message.To.AddRange(mail.To.Select(AddressOf));
        message.Headers.Add("Auto-Submitted", "auto-generated");
        if (notification.Notice.Incident() is { } incident)
            message.Headers.Add("X-Egret-Incident", incident);
        return message;
    }

    /// <summary>One address that is refused must not keep the mail from the others.</summary>
    private sealed class Client : SmtpClient
    {
        public List<string> Refusals { get; } = [];

        protected override void OnRecipientNotAccepted(MimeMessage message, MailboxAddress mailbox, SmtpResponse response)
        {
            // What is only put off, as by greylisting, is tried again for all.
            if ((int)response.StatusCode < 500)
                base.OnRecipientNotAccepted(message, mailbox, response);
            Refusals.Add($"The mail server refused {mailbox.Address} with {(int)response.StatusCode} ({response.Response}).");
        }

        protected override void OnNoRecipientsAccepted(MimeMessage message) =>
            throw new DeliveryException(Failure.Down, string.Join(' ', Refusals));
    }
}
