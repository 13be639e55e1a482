using Egret.ClipApi.Http;

namespace Egret.ClipApi.Audit;

/// <summary>An entry as the API gives it. The CSV has these columns, in this order.</summary>
internal sealed record AuditRow(
    string Id,
    DateTime AtUtc,
    string Action,
    string Caller,
    string Address,
    string? TokenId,
    string? CameraName,
    DateTime? FromUtc,
    DateTime? ToUtc,
    string? ReceiptId,
    string? ReasonCode,
    string? UserId,
    string? UserName,
    string? Detail,
    string? Sha256,
    long? SizeBytes)
{
    public static AuditRow Of(AuditEntry entry) => new(
        entry.Id,
        ClipJson.Utc(entry.AtUs),
        entry.Action,
        entry.Caller,
        entry.Address,
        entry.TokenId,
        entry.Camera,
        Utc(entry.FromUs),
        Utc(entry.ToUs),
        entry.ReceiptId,
        entry.ReasonCode,
        entry.UserId,
        entry.UserName,
        entry.Detail,
        entry.Sha256,
        entry.SizeBytes);

    private static DateTime? Utc(long? us) => us is { } known ? ClipJson.Utc(known) : null;
}
