using System.Globalization;
using Egret.Media.Transcoding;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Egret.ClipApi.Http;

/// <summary>Ends a request with <c>{"error": code}</c>, or with no body if there is no code.</summary>
/// <param name="advice">Added as <c>message</c>. Absent for the errors whose whole body clients may compare.</param>
public sealed class ClipRefusalException(int status, string? code, string? advice = null) : Exception(advice ?? code)
{
    public int Status => status;

    public string? Code => code;

    public string? Advice => advice;

    public int? RetryAfterSeconds { get; init; }
}

internal static class ClipRefusal
{
    public static ClipRefusalException Invalid(string code, string? advice = null) => new(400, code, advice);

    public static ClipRefusalException NotFound(string code, string? advice = null) => new(404, code, advice);

    public static ClipRefusalException Forbidden() => new(403, null);

    public static async ValueTask<object?> AnswerAsync(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        var response = call.HttpContext.Response;
        try
        {
            return await next(call);
        }
        catch (Exception error) when (!response.HasStarted && Of(error) is { } refusal)
        {
            response.Clear();
            if (refusal.RetryAfterSeconds is { } seconds)
                response.Headers.RetryAfter = seconds.ToString(CultureInfo.InvariantCulture);
            return refusal switch
            {
                { Code: null } => TypedResults.StatusCode(refusal.Status),
                { Advice: null } => ClipJson.Reply(new { error = refusal.Code }, refusal.Status),
                _ => ClipJson.Reply(new { error = refusal.Code, message = refusal.Advice }, refusal.Status),
            };
        }
        catch (Exception error) when (error is ClipRefusalException or TranscodeException)
        {
            // A broken connection is the only way left to say that the body is incomplete.
            call.HttpContext.Abort();
            return TypedResults.Empty;
        }
    }

    private static ClipRefusalException? Of(Exception error) => error switch
    {
        ClipRefusalException refusal => refusal,
        TranscodeException => new(502, "encoding_failed", error.Message),
        RpcException { Status: { StatusCode: StatusCode.NotFound } status } => NotFound("no_footage", status.Detail),
        RpcException { Status: { StatusCode: StatusCode.Unavailable } status } => new(503, "unavailable", status.Detail),
        _ => null,
    };
}
