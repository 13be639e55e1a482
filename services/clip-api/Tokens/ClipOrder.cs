using System.Text.Json;
using System.Text.Json.Serialization;
using Egret.ClipApi.Http;
using Egret.Contracts;

namespace Egret.ClipApi.Tokens;

/// <summary>What a caller asked for, checked. It is stored as JSON.</summary>
internal sealed record ClipOrder(
    string Camera,
    long FromUs,
    long ToUs,
    int TtlMinutes,
    string? ReceiptId,
    string? ReasonCode,
    string? UserId,
    string? UserName)
{
    [JsonIgnore]
    public FootageRange Window => new() { Camera = Camera, StartUs = FromUs, EndUs = ToUs };
}

/// <summary>The body of <c>issue</c>. Tills give their ids as numbers as often as not.</summary>
internal sealed record IssueRequest(
    string? StoreId,
    string? CameraName,
    string? FromUtc,
    string? ToUtc,
    int? TtlMinutes,
    JsonElement? ReceiptId,
    string? ReasonCode,
    JsonElement? UserId,
    string? UserName)
{
    private const long LongestUs = 6 * 3600 * Microseconds.PerSecond;

    public (Guid Store, ClipOrder Order) Check()
    {
        if (string.IsNullOrWhiteSpace(CameraName))
            throw ClipRefusal.Invalid("missing_camera");
        var (fromUs, toUs) = (Instant.Parse("fromUtc", FromUtc), Instant.Parse("toUtc", ToUtc));
        if (toUs <= fromUs)
            throw ClipRefusal.Invalid("to_must_be_after_from");
        if (toUs - fromUs > LongestUs)
            throw ClipRefusal.Invalid("window_too_large_max_6_hours");
        if (!Guid.TryParse(StoreId, out var store))
            throw ClipRefusal.Invalid("missing_store", "storeId must be the UUID that whoami gives.");
        return (store, new(
            CameraName,
            fromUs,
            toUs,
            Math.Clamp(TtlMinutes ?? 30, 1, 1440),
            ClipJson.Text("receiptId", ReceiptId?.ToString(), 200),
            ClipJson.Text("reasonCode", ReasonCode, 200),
            ClipJson.Text("userId", UserId?.ToString(), 80),
            ClipJson.Text("userName", UserName, 200)));
    }
}

/// <param name="Caller">A key's prefix, or <c>user:NAME</c>.</param>
/// <param name="Prepared">Whether its footage is protected, here or by a token of the remote Egret.</param>
internal sealed record ClipToken(
    string Id, Guid Store, string Caller, long ExpiresUs, ClipOrder Order, bool Prepared = false, string? RemoteToken = null);
