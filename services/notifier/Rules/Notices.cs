using System.Security.Cryptography;
using System.Text;
using Egret.Contracts;

namespace Egret.Notifier.Rules;

internal static class Notices
{
    /// <summary>A copy for one channel. The same facts give the same id, so whoever gets it twice can tell.</summary>
    public static Notice Address(this Notice notice, string rule, string channel) => new(notice)
    {
        Id = Digest($"{notice.Subject}\n{rule}\n{channel}"),
        Rule = rule,
        Channel = channel,
    };

    /// <summary>Null unless it is about an incident. One stored with no incident's id has that as its subject.</summary>
    public static string? Incident(this Notice notice) =>
        notice.IncidentId != "" ? notice.IncidentId : notice.EventId != "" ? notice.Subject : null;

    public static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 16);
}
