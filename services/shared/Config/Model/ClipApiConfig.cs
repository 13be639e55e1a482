using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record ClipApiConfig
{
    [Description("The address with which links start. Absent: the one that the request was made to.")]
    public string? PublicUrl { get; init; }

    [Description("Calls to issue a clip that one address may make in any minute.")]
    [Range(1, 100_000)]
    public int IssuesPerMinute { get; init; } = 30;

    [Description("Unexpired tokens that a store may have.")]
    [Range(1, 100_000)]
    public int MaxActiveTokens { get; init; } = 5000;

    [Description("Days for which the audit log is kept, from a token's expiry.")]
    [Range(1, 36_500), Unit("days")]
    public int AuditDays { get; init; } = 90;
}
