using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.OpenApi;

/// <summary>A query parameter. Handlers read their own, so the document cannot learn of them from a signature.</summary>
/// <param name="Type">As JSON Schema names it.</param>
internal sealed record Query(string Name, string Type, string Meaning)
{
    public static Query Zone { get; } = Text("timezone", "Such as Europe/London. The default is utc.");

    public static Query Text(string name, string meaning) => new(name, "string", meaning);

    public static Query Names(string name) => Text(name, "Names with commas between them, or all.");

    public static Query Whole(string name, string meaning) => new(name, "integer", meaning);

    public static Query Number(string name, string meaning) => new(name, "number", meaning);

    public static Query Flag(string name, string meaning) => Whole(name, $"{meaning} 0 or 1.");
}

internal sealed record TakesBody(Type Type);

internal sealed record GivesMedia(string[] Types);

internal static class RouteDescription
{
    public static RouteHandlerBuilder Describe(this RouteHandlerBuilder route, string summary, params Query[] query) =>
        route.WithSummary(summary).WithMetadata(query);

    public static RouteHandlerBuilder Takes<TBody>(this RouteHandlerBuilder route) =>
        route.WithMetadata(new TakesBody(typeof(TBody)));

    /// <summary>For a response that is not JSON.</summary>
    public static RouteHandlerBuilder Gives(this RouteHandlerBuilder route, params string[] mediaTypes) =>
        route.WithMetadata(new GivesMedia(mediaTypes));
}
