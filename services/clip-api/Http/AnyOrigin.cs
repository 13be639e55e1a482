using Microsoft.AspNetCore.Http;

namespace Egret.ClipApi.Http;

/// <summary>
/// Any page may read these routes. With <c>*</c> a browser sends no cookie, so the page gains nothing by its visitor.
/// </summary>
internal static class AnyOrigin
{
    public static ValueTask<object?> AllowAsync(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        var response = call.HttpContext.Response;
        response.OnStarting(() =>
        {
            var headers = response.Headers;
            headers.AccessControlAllowOrigin = "*";
            headers.AccessControlAllowHeaders = "Authorization, Content-Type, Idempotency-Key, Range, X-DVRCloud-Key";
            headers.AccessControlExposeHeaders = "Content-Disposition, Retry-After";
            headers.AccessControlMaxAge = "3600";
            // A link must stop working when it expires, and each view must reach the audit log.
            headers.CacheControl = "private, no-store";
            headers.XContentTypeOptions = "nosniff";
            return Task.CompletedTask;
        });
        return next(call);
    }
}
