using System.Net.Sockets;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.Onvif;

internal sealed class OnvifLogin
{
    /// <summary>A host, a host with a port, or the URL of the device service.</summary>
    public string? Address { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }
}

internal static class OnvifEndpoints
{
    private static readonly TimeSpan LongestConversation = TimeSpan.FromSeconds(60);

    public static void MapOnvif(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api/onvif").WithTags("Settings");
        api.MapPost("/discover", DiscoverAsync)
            .Describe(
                "Searches the network for cameras.", Query.Number("seconds", "How long to listen, up to 30. The default is 3."));
        api.MapPost("/streams", StreamsAsync).Takes<OnvifLogin>()
            .Describe("A camera's streams. 502 gives the cause of a failure.");
    }

    private static async Task<List<FoundCamera>> DiscoverAsync(
        HttpRequest request, DiscoveryAddress address, CancellationToken ct)
    {
        var seconds = new QueryReader(request).Number("seconds", 0.1, 30) ?? 3;
        var to = address.EndPoint ?? throw new HttpErrorException(
            StatusCodes.Status409Conflict, $"Searching is turned off by {DiscoveryAddress.Variable}. Type the camera's address.");
        try
        {
            return await OnvifDiscovery.SearchAsync(to, TimeSpan.FromSeconds(seconds), ct);
        }
        catch (SocketException error)
        {
            throw OnvifSession.Failure($"The search could not be sent ({error.Message}). Type the camera's address.");
        }
    }

    private static async Task<OnvifCamera> StreamsAsync(HttpRequest request, TimeProvider clock, CancellationToken ct)
    {
        var login = await JsonBody.ReadAsync<OnvifLogin>(
            request, """{"address": "192.168.1.10", "user": "admin", "password": "..."}""");
        var address = OnvifDevice.AddressOf(login.Address?.Trim() ?? "")
            ?? throw HttpError.BadRequest(
                "The address must be the camera's, such as 192.168.1.10 or 192.168.1.10:8000, without a login.");
        using var session = new OnvifSession(new(JsonBody.Name("user", login.User), login.Password ?? ""), clock);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(ct);
        limit.CancelAfter(LongestConversation);
        try
        {
            return await new OnvifDevice(address, session, clock).DescribeAsync(limit.Token);
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            throw OnvifSession.Failure("The camera answers too slowly. Paste its stream's URL instead.");
        }
    }
}
