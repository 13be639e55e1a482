using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Egret.Platform;

/// <summary>Ends a request with this status. The message is one line with the cause, and holds no secret.</summary>
public sealed class HttpErrorException(int status, string message) : Exception(message)
{
    public int Status => status;
}

/// <summary>The one shape of an HTTP error: problem details, plus the two keys that Frigate's clients read.</summary>
public static class HttpError
{
    public static IResult Result(int status, string message) => TypedResults.Problem(
        message, statusCode: status, extensions: new Dictionary<string, object?> { ["success"] = false, ["message"] = message });

    public static HttpErrorException BadRequest(string message) => new(StatusCodes.Status400BadRequest, message);

    /// <summary>Middleware that answers for a handler that threw a refusal, its own or another service's.</summary>
    public static async Task AnswerRefusalsAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (error is OperationCanceledException or RpcException or IOException
            && context.RequestAborted.IsCancellationRequested)
        {
            // The client has left.
        }
        catch (Exception error) when (Describe(error) is var (status, message))
        {
            if (context.Response.HasStarted)
            {
                // A broken connection is the only way left to say that the body is incomplete.
                context.Abort();
                return;
            }

            context.Response.Clear();
            await Result(status, message).ExecuteAsync(context);
        }
    }

    private static (int Status, string Message)? Describe(Exception error) => error switch
    {
        HttpErrorException refusal => (refusal.Status, refusal.Message),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        UserErrorException => (StatusCodes.Status503ServiceUnavailable, error.Message),
        System.Data.Common.DbException => (StatusCodes.Status503ServiceUnavailable, $"The database failed: {error.Message}"),
        RpcException { Status: var status } => status.StatusCode switch
        {
            StatusCode.NotFound => (StatusCodes.Status404NotFound, status.Detail),
            StatusCode.InvalidArgument or StatusCode.OutOfRange => (StatusCodes.Status400BadRequest, status.Detail),
            StatusCode.FailedPrecondition or StatusCode.AlreadyExists => (StatusCodes.Status409Conflict, status.Detail),
            StatusCode.ResourceExhausted => (StatusCodes.Status429TooManyRequests, status.Detail),
            StatusCode.Unavailable => (StatusCodes.Status503ServiceUnavailable, status.Detail),
            StatusCode.DeadlineExceeded => (StatusCodes.Status504GatewayTimeout, "A service did not answer in time. Try again."),
            _ => null,
        },
        _ => null,
    };
}
