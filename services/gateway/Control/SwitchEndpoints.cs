using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Egret.Config;
using Egret.Gateway.Events;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Gateway.SignIn;
using Egret.Mqtt;
using Egret.Platform;
using Egret.Store.Switches;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Control;

/// <param name="Cameras">Each one's switches by name. On and off are 1 and 0.</param>
internal sealed record SwitchPositions(bool Armed, Dictionary<string, Dictionary<string, long>> Cameras);

internal static class SwitchEndpoints
{
    public static void MapSwitches(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api").WithTags("Switches");
        api.MapGet("/switches", ListAsync).ForViewers().Describe("Where every switch stands.");
        api.MapPut("/camera/{camera}/set/{name}", SetAsync).Describe("Moves one of a camera's switches.").Takes<SwitchBody>();
        api.MapPut("/notifications/armed", ArmAsync)
            .Describe("Arms or disarms all alerts.").Takes<SwitchBody>();
        api.MapGet("/{camera}/ptz/info", GetSteering).ForViewers()
            .Describe("What Frigate gives for a camera that it cannot steer: nothing.");
    }

    /// <summary>What a JSON value would be on MQTT.</summary>
    public static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Undefined ? "" : Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8Value(value)).Trim('"');

    private static async Task<SwitchPositions> ListAsync(
        HttpContext context, SwitchStore switches, LiveConfig config, CancellationToken ct)
    {
        await switches.RefreshAsync(ct);
        var all = Switch.Public.Append(Switch.SuspendedUntil);
        return new(
            config.Current.Notifications.Enabled,
            config.Current.Cameras.Keys.Where(context.Rights().Sees).ToDictionary(
                camera => camera, camera => all.ToDictionary(which => which.Name, which => switches.ValueOf(camera, which))));
    }

    private static Task<Done> ArmAsync(HttpRequest request, SwitchCommands commands) =>
        RunAsync("notifications/set", request, commands);

    private static Task<Done> SetAsync(
        string camera, string name, HttpRequest request, SwitchCommands commands, LiveConfig config)
    {
        Require(camera, config);
        return RunAsync(name == "suspend" ? $"{camera}/notifications/suspend" : $"{camera}/{name}/set", request, commands);
    }

    private static Dictionary<string, string> GetSteering(string camera, LiveConfig config)
    {
        Require(camera, config);
        return [];
    }

    private static void Require(string camera, LiveConfig config)
    {
        if (!config.Current.Cameras.ContainsKey(camera))
            throw EventEndpoints.NotFound($"There is no camera named '{camera}'.");
    }

    private static async Task<Done> RunAsync(string topic, HttpRequest request, SwitchCommands commands)
    {
        var body = await JsonBody.ReadAsync<SwitchBody>(request, """{"value": "ON"}""");
        try
        {
            await commands.RunAsync(topic, TextOf(body.Value), request.HttpContext.RequestAborted);
            return new("It is set.");
        }
        catch (SwitchRefusedException error)
        {
            throw HttpError.BadRequest(error.Message);
        }
    }

    private sealed record SwitchBody
    {
        public JsonElement Value { get; init; }
    }
}
