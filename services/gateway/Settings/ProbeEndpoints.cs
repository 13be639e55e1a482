using Egret.Contracts;
using Egret.Editing;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Settings;

internal sealed record ProbeBody
{
    public string? Url { get; init; }
}

/// <param name="Jpeg">As base64.</param>
internal sealed record ProbedStream(string Codec, int Width, int Height, bool Audio, string Jpeg);

internal static class ProbeEndpoints
{
    public static void MapProbe(this IEndpointRouteBuilder routes) =>
        routes.MapPost("/api/config/probe", ProbeAsync).WithTags("Settings").Takes<ProbeBody>()
            .Describe("Connects once to a camera's URL, and gives its picture. 409 gives the cause of a failure.");

    private static async Task<ProbedStream> ProbeAsync(
        HttpRequest request, ConfigEditor editor, RecorderService.RecorderServiceClient recorder, CancellationToken ct)
    {
        const string example = """{"url": "rtsp://192.168.1.10/main"}""";
        var body = await JsonBody.ReadAsync<ProbeBody>(request, example);
        string url;
        try
        {
            url = editor.Read().Resolve(
                body.Url ?? throw HttpError.BadRequest($"The body must give a url, such as {example}.")).Reveal();
        }
        catch (EditRefusedException refusal)
        {
            throw HttpError.BadRequest(refusal.Message);
        }

        var reply = await recorder.ProbeAsync(
            new() { Url = url }, deadline: DateTime.UtcNow.AddSeconds(45), cancellationToken: ct);
        var format = reply.Format;
        return new(
            format.Codec.ToString().ToLowerInvariant(),
            format.Width,
            format.Height,
            format.Audio is not null,
            reply.Jpeg.ToBase64());
    }
}
