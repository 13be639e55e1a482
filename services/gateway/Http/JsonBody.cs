using System.Text.Json;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Http;

internal static class JsonBody
{
    public const int LargestBytes = 64 << 10;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerOptions.Web)
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        MaxDepth = 16,
    };

    /// <summary>The body is optional, and is JSON whatever its content type says: curl's default is a form's.</summary>
    /// <param name="example">Is shown to whoever sends something else.</param>
    public static async Task<T> ReadAsync<T>(HttpRequest request, string example, int largestBytes = LargestBytes)
        where T : new()
    {
        var bytes = new byte[largestBytes + 1];
        var count = await request.Body.ReadAtLeastAsync(
            bytes, bytes.Length, throwOnEndOfStream: false, request.HttpContext.RequestAborted);
        if (count > largestBytes)
        {
            throw new HttpErrorException(
                StatusCodes.Status413PayloadTooLarge, $"The body may have {largestBytes} bytes at most.");
        }

        try
        {
            using var json = new MemoryStream(bytes, 0, count);
            return (count == 0 ? default : JsonSerializer.Deserialize<T>(json, Options)) ?? new();
        }
        catch (JsonException error)
        {
            var key = error.Path is ['$', '.', .. var name] and { Length: < 80 } ? $" Check {name}." : "";
            throw HttpError.BadRequest($"The body must be a JSON object, such as {example}.{key}");
        }
    }

    /// <summary>A name that someone gives to something.</summary>
    public static string Name(string key, string? text) => text is null ? ""
        : text.Length <= 100 && !text.Any(char.IsControl) ? text.Trim()
        : throw HttpError.BadRequest($"The {key} must be one line of at most 100 characters.");

    public static IReadOnlyList<string> Ids(string key, IReadOnlyList<string?>? ids) =>
        ids is { Count: > 0 and <= 1000 } ? [.. ids.Select(id => Name("id", id)).Distinct()]
        : throw HttpError.BadRequest($"The body must give {key}, a list of 1 to 1000 ids.");
}
