using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Egret.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Json;

namespace Egret.ClipApi.Http;

/// <summary>This API's JSON is in camel case, with times as text, unlike the rest of Egret's.</summary>
internal static class ClipJson
{
    public static JsonSerializerOptions Options { get; } =
        new(JsonSerializerOptions.Web) { MaxDepth = 8, TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    /// <summary>The OpenAPI document names keys as the server's own options would, so those must know this API's types.</summary>
    public static void Describe(JsonOptions server) =>
        server.SerializerOptions.TypeInfoResolver = server.SerializerOptions.TypeInfoResolver?.WithAddedModifier(type =>
        {
            foreach (var property in type.Type.Assembly == typeof(ClipJson).Assembly ? type.Properties : [])
                property.Name = JsonNamingPolicy.CamelCase.ConvertName(((MemberInfo)property.AttributeProvider!).Name);
        });

    /// <summary>The body is JSON whatever its content type says.</summary>
    public static RouteHandlerBuilder Takes<TBody>(this RouteHandlerBuilder route)
        where TBody : notnull => route.Accepts<TBody>("application/json", "*/*");

    public static IResult Reply<T>(T value, int status = StatusCodes.Status200OK) =>
        Results.Json(value, Options, statusCode: status);

    public static DateTime Utc(long us) => Microseconds.ToUtc(us).UtcDateTime;

    public static async Task<T> ReadAsync<T>(HttpRequest request, int mostBytes = 16 << 10)
    {
        var buffer = new byte[mostBytes + 1];
        var length = await request.Body.ReadAtLeastAsync(buffer, buffer.Length, false, request.HttpContext.RequestAborted);
        if (length > mostBytes)
            throw new ClipRefusalException(413, "body_too_large", $"The body may have {mostBytes >> 10} KB at most.");
        try
        {
            var json = buffer.AsSpan(0, length);
            return JsonSerializer.Deserialize<T>(json.StartsWith("\uFEFF"u8) ? json[3..] : json, Options)
                ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw ClipRefusal.Invalid(
                "invalid_json", $"The body is not the JSON object expected, in UTF-8. The fault is at {error.Path ?? "$"}.");
        }
    }

    /// <summary>Free text of a stated length. Null for none.</summary>
    public static string? Text(string field, string? value, int longest) =>
        value?.Length > longest || value?.Contains('\0', StringComparison.Ordinal) is true
            ? throw ClipRefusal.Invalid("invalid_field", $"{field} may have {longest} characters at most, and no NUL.")
            : string.IsNullOrEmpty(value) ? null : value;
}
