using System.Security.Cryptography;
using Egret.Config;
using Egret.Contracts;
using Egret.Mqtt;
using Egret.Platform;
using Egret.Platform.Sharing;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Doods.Api;

/// <summary>DOODS2's MQTT mode: the configured streams, and requests that arrive on a topic.</summary>
internal sealed partial class DoodsMqtt(
    Loops loops,
    DoodsRequestHandler handler,
    ClientLimiter limiter,
    TimeProvider clock,
    ILogger<DoodsMqtt> logger,
    [FromKeyedServices("detector")] ICameraShare? share = null) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        (share ?? CameraShare.Everything).WhileLeadingAsync(
            term => loops.WhileAsync("DOODS's MQTT mode", current => current.Doods?.Mqtt, RunAsync, term), stoppingToken);

    private static DoodsRequest RequestOf(DoodsStream stream)
    {
        static Dictionary<string, float> Thresholds(IReadOnlyDictionary<string, double> detect) =>
            detect.ToDictionary(entry => entry.Key, entry => (float)entry.Value);

        var request = new DoodsRequest
        {
            Id = stream.Id ?? "",
            DetectorName = stream.DetectorName,
            Url = stream.Data!.Reveal(),
            Throttle = stream.Throttle,
            Image = stream.Image ?? "",
            Preprocess = { stream.Preprocess },
            Detect = { Thresholds(stream.Detect) },
        };
        foreach (var each in stream.Regions)
        {
            var region = new DoodsRegion { Covers = each.Covers, Detect = { Thresholds(each.Detect) } };
            (region.Top, region.Left) = ((float)each.Top, (float)each.Left);
            (region.Bottom, region.Right) = ((float)each.Bottom, (float)each.Right);
            if (each.Id is not null)
                region.Id = each.Id;
            request.Regions.Add(region);
        }

        return request;
    }

    // An id may span levels, as it can in DOODS2.
    private static string Levels(string id) => string.Join('/', id.Split('/').Select(MqttTopic.Level));

    private static IEnumerable<MqttMessage> MessagesOf(DoodsStream stream, DoodsResponse response)
    {
        var id = Levels(stream.Id ?? "None");
        if (!stream.SeparateDetections || response.Error != "")
        {
            if (stream.BinaryImages && !response.Image.IsEmpty)
            {
                yield return new($"doods/image/{id}", response.Image.Memory);
                response.Image = ByteString.Empty;
            }

            yield return new($"doods/detect/{id}", ResponseJson.Of(response, withNulls: true));
            yield break;
        }

        foreach (var detection in response.Detections)
        {
            var levels =
                $"{id}{(detection.HasRegionId ? $"/{Levels(detection.RegionId)}" : "")}/{MqttTopic.Level(detection.Label)}";
            var image = stream.Crop ? detection.Image : response.Image;
            detection.Image = stream.BinaryImages ? ByteString.Empty : image;
            if (stream.BinaryImages && !image.IsEmpty)
                yield return new($"doods/image/{levels}", image.Memory);
            yield return new($"doods/detect/{levels}", ResponseJson.Of(detection));
        }
    }

    private async Task RunAsync(DoodsMqttConfig settings, CancellationToken ct)
    {
        var api = settings.Api;
        var broker = MqttBroker.For(settings.Broker, $"doods-{RandomNumberGenerator.GetHexString(12, lowercase: true)}");
        MqttConnection connection = null!;
        await using var multiplexer = new RequestMultiplexer(handler, limiter, new("mqtt"), (response, detail) =>
        {
            connection.Publish(new(api!.ResponseTopic, ResponseJson.Of(response, withNulls: true, detail)));
            return Task.CompletedTask;
        });
        connection = new(broker, clock, logger)
        {
            Subscriptions = api is null ? [] : [api.RequestTopic],
            // With a wildcard in the request topic, the answers could come back as requests.
            Receive = (message, token) => message.Topic == api?.ResponseTopic || message.Payload.Length > Upload.MaxBytes
                ? Task.CompletedTask
                : multiplexer.AskAsync(message.Payload.ToArray(), null, token),
        };
        await Task.WhenAll(settings.Requests.Where(stream => stream.Data is not null)
            .Select(stream => WatchAsync(stream, connection, ct)).Append(connection.RunAsync(ct)));
    }

    private async Task WatchAsync(DoodsStream stream, MqttConnection connection, CancellationToken ct)
    {
        var client = new Client($"mqtt {stream.Id}", IsTrusted: true, Crop: stream is { SeparateDetections: true, Crop: true });
        try
        {
            await handler.WatchAsync(RequestOf(stream), client, Publish, ct);
        }
        catch (HttpErrorException error)
        {
            LogFailed(logger, stream.Id, error.Message);
        }

        Task Publish(DoodsResponse response)
        {
            if (response.Error != "")
                LogFailed(logger, stream.Id, response.Error);
            foreach (var message in MessagesOf(stream, response))
                connection.Publish(message);
            return Task.CompletedTask;
        }
    }

    [LoggerMessage(LogLevel.Warning, "The DOODS stream '{Id}' gives no results: {Cause}")]
    private static partial void LogFailed(ILogger logger, string? id, string cause);
}
