using System.Text.RegularExpressions;
using Egret.Alerting;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using IAllowAnonymous = Microsoft.AspNetCore.Authorization.IAllowAnonymous;

namespace Egret.Gateway.OpenApi;

/// <summary>The OpenAPI document, made from the routes themselves.</summary>
internal static partial class ApiDocument
{
    private const string Json = "application/json";

    public static IServiceCollection AddApiDocument(this IServiceCollection services) => services.AddOpenApi(options =>
    {
        options.AddOperationTransformer(DescribeAsync);
        options.AddDocumentTransformer(CompleteAsync);
    });

    public static void MapApiDocument(this IEndpointRouteBuilder routes) =>
        routes.MapOpenApi("/api/openapi.json").ForViewers();

    private static async Task DescribeAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken ct)
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        var path = context.Description.RelativePath ?? "";
        operation.OperationId = context.Description.HttpMethod!.ToLowerInvariant() + string.Concat(
            Word().Matches(path.StartsWith("api/", StringComparison.Ordinal) ? path[4..] : path)
                .Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..]));
        var named = metadata.OfType<QueryNames>().SelectMany(query => query.Names, (_, name) => Query.Text(name, ""));
        operation.Parameters =
        [
            .. RouteValue().Matches(path).Select(name => new OpenApiParameter
            {
                Name = name.Groups[1].Value,
                In = ParameterLocation.Path,
                Required = true,
                Schema = new OpenApiSchema { Type = JsonSchemaType.String },
            }),
            .. metadata.OfType<Query>().Concat(named).Select(query => new OpenApiParameter
            {
                Name = query.Name,
                In = ParameterLocation.Query,
                Description = query.Meaning,
                Schema = new OpenApiSchema { Type = Enum.Parse<JsonSchemaType>(query.Type, ignoreCase: true) },
            }),
        ];
        if (metadata.OfType<TakesBody>().FirstOrDefault() is { } body)
            operation.RequestBody = new OpenApiRequestBody { Content = await ContentAsync(Json, body.Type) };
        operation.Responses ??= [];
        if (metadata.OfType<GivesMedia>().FirstOrDefault() is { } media)
            operation.Responses["200"] = Media(media.Types);
        operation.Responses["default"] = new OpenApiResponse
        {
            Description = "A refusal, with its cause.",
            Content = await ContentAsync("application/problem+json", typeof(Problem)),
        };
        if (metadata.OfType<IAllowAnonymous>().Any())
            operation.Security = [[]];

        async Task<Dictionary<string, OpenApiMediaType>> ContentAsync(string mediaType, Type type)
        {
            context.Document!.AddComponent<IOpenApiSchema>(type.Name, await context.GetOrCreateSchemaAsync(type, null, ct));
            return new() { [mediaType] = new() { Schema = new OpenApiSchemaReference(type.Name, context.Document) } };
        }
    }

    private static Task CompleteAsync(OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken ct)
    {
        document.Info = new() { Title = "Egret", Version = ApiVersion.Full };
        // The address that Egret sees is not the one that a client behind a proxy uses.
        document.Servers = [new() { Url = ".." }];
        document.Security = [];
        foreach (var scheme in (string[])["basic", "bearer"])
        {
            document.AddComponent<IOpenApiSecurityScheme>(
                scheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = scheme });
            document.Security.Add(new() { [new(scheme, document)] = [] });
        }

        // These are middleware, which says nothing of itself.
        Add("/healthz", "getHealth", "Whether Egret records: 200, or else 503.", Json, open: true);
        Add("/metrics", "getMetrics", "Metrics for Prometheus.", "text/plain");
        Add("/api/openapi.json", "getOpenApi", "This document.", Json);
        return Task.CompletedTask;

        void Add(string path, string id, string summary, string mediaType, bool open = false) =>
            document.Paths[path] = new OpenApiPathItem
            {
                Operations = new()
                {
                    [HttpMethod.Get] = new()
                    {
                        OperationId = id,
                        Summary = summary,
                        Responses = new() { ["200"] = Media([mediaType]) },
                        Security = open ? [[]] : null,
                    },
                },
            };
    }

    private static OpenApiResponse Media(string[] types) =>
        new() { Description = "OK", Content = types.ToDictionary(type => type, _ => new OpenApiMediaType()) };

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\{\**(\w+)")]
    private static partial Regex RouteValue();

    private sealed record Problem(string Title, int Status, string Detail, bool Success, string Message);
}
