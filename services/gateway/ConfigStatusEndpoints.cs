using Egret.Config.Watching;
using Egret.Gateway.OpenApi;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway;

internal static class ConfigStatusEndpoints
{
    public static void MapConfigStatus(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/config/status", ([FromServices] ConfigStatus status) => TypedResults.Ok(status.Report))
            .WithTags("Status").Describe("The problems of the config file as last read.");
}
