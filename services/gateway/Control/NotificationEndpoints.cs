using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Platform;
using Egret.Platform.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Client = Egret.Contracts.NotifierService.NotifierServiceClient;

namespace Egret.Gateway.Control;

/// <param name="Mqtt">Null unless a broker is in use.</param>
/// <param name="BaseUrl">Where links lead.</param>
/// <param name="Timezone">Of rules' hours, and of the times in messages.</param>
internal sealed record NotificationState(
    bool Armed, IReadOnlyList<ChannelState> Channels, BrokerState? Mqtt, string BaseUrl, string Timezone);

internal sealed record ChannelState(string Name, string Kind, long Waiting, string? Error);

internal sealed record BrokerState(bool Connected, string? Error);

internal sealed record MessageState(
    string Id, string Channel, string Rule, string Type, string? Camera, string? EventId, double Time,
    string State, long Attempts, string? Error);

internal static class NotificationEndpoints
{
    public static void MapNotifications(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api/notifications").WithTags("Notifications");
        api.MapGet("", GetAsync).Describe("Whether alerts are armed, and how each channel and the broker are.");
        api.MapGet("/messages", ListAsync)
            .Describe("The last week's messages, newest first.", Query.Whole("limit", "Up to 1000."));
        api.MapPost("/channels/{name}/test", TestAsync).Describe("Sends a test at once. 502 gives the cause of a failure.");
        api.MapPut("/browser", NoteBrowserAsync).Takes<BrowserBody>()
            .Describe("Offers a browser's address and time zone, for a config that has no base_url or timezone.");
    }

    private static async Task<NotificationState> GetAsync(Client notifier, LiveConfig config, CancellationToken ct)
    {
        var status = await notifier.GetHealthAsync(new(), BriefCall.Options(ct));
        return new(
            config.Current.Notifications.Enabled,
            [.. status.Channels.Select(each => new ChannelState(each.Name, each.Kind, each.Waiting, OrNull(each.Error)))],
            status.HasBrokerError ? new(status.BrokerError is "", OrNull(status.BrokerError)) : null,
            status.LinkUrl,
            status.Timezone);
    }

    private static async Task<IEnumerable<MessageState>> ListAsync(HttpRequest request, Client notifier, CancellationToken ct)
    {
        var limit = new QueryReader(request).Whole("limit", 0, 1000) ?? 100;
        var list = await notifier.ListDeliveriesAsync(new() { Limit = limit }, BriefCall.Options(ct));
        return list.Deliveries.Select(each => new MessageState(
            each.Notice.Id,
            each.Notice.Channel,
            each.Notice.Rule,
            JsonNamingPolicy.SnakeCaseLower.ConvertName(each.Notice.Kind.ToString()),
            OrNull(each.Notice.Camera),
            OrNull(each.Notice.EventId),
            Microseconds.ToSeconds(each.Notice.TimeUs),
            each.State.ToString().ToLowerInvariant(),
            each.Attempts,
            OrNull(each.Error)));
    }

    private static async Task<Done> TestAsync(string name, Client notifier, CancellationToken ct)
    {
        var result = await notifier.SendTestAsync(
            new() { Channel = name }, deadline: DateTime.UtcNow.AddSeconds(45), cancellationToken: ct);
        return result.Error is ""
            ? new($"The channel {name} has taken the test.")
            : throw new HttpErrorException(StatusCodes.Status502BadGateway, result.Error);
    }

    private static async Task<Done> NoteBrowserAsync(HttpRequest request, Client notifier, CancellationToken ct)
    {
        var body = await JsonBody.ReadAsync<BrowserBody>(
            request, """{"url": "https://nvr.example/", "timezone": "Europe/London"}""");
        if (body.Url is not { } url || !NotificationsConfig.IsLinkAddress(url))
            throw HttpError.BadRequest("The url must start with http:// or https://, and have no password, query or fragment.");
        await notifier.NoteBrowserAsync(
            new() { Url = url, Timezone = JsonBody.Name("timezone", body.Timezone) }, BriefCall.Options(ct));
        return new("It is noted.");
    }

    private static string? OrNull(string text) => text is "" ? null : text;

    private sealed record BrowserBody
    {
        public string? Url { get; init; }

        public string? Timezone { get; init; }
    }
}
