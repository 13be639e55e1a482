using Egret.Config;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Gateway.Status;

/// <summary>What a service answered, or why it did not.</summary>
internal sealed record Answer<T>(T? Value, string? Error)
    where T : class;

internal sealed record ServiceAnswers(
    Answer<RecorderStatus> Recorder, Answer<DecoderStatus> Decoder, Answer<DetectorList> Detector, Answer<Scene> Tracker)
{
    /// <summary>Null unless the config has a hub.</summary>
    public Answer<NodeList>? Hub { get; init; }

    /// <summary>What is wrong with each service; null for one that is well.</summary>
    public IReadOnlyDictionary<string, string?> Errors => new Dictionary<string, string?>(
        Hub is null ? [] : [KeyValuePair.Create("hub", Hub.Error ?? Hub.Value?.Faults.FirstOrDefault())])
    {
        ["recorder"] = Recorder.Error,
        ["decoder"] = Decoder.Error,
        ["detector"] = Detector.Value is { Error.Length: > 0 } list ? list.Error : Detector.Error,
        ["tracker"] = Tracker.Error,
    };
}

/// <summary>Asks every service how it is, all at once. One that is down or hung costs the deadline and no more.</summary>
internal sealed class ServiceProbe(
    RecorderService.RecorderServiceClient recorder,
    DecoderService.DecoderServiceClient decoder,
    DetectorService.DetectorServiceClient detector,
    TrackerService.TrackerServiceClient tracker,
    HubService.HubServiceClient hub,
    LiveConfig config)
{
    public async Task<ServiceAnswers> AskAsync(CancellationToken ct, bool withVolumes = false)
    {
        var options = new CallOptions(deadline: DateTime.UtcNow.AddSeconds(2), cancellationToken: ct);
        var inputs = AwaitAsync("recorder", recorder.GetStatusAsync(new() { WithVolumes = withVolumes }, options));
        var analysis = AwaitAsync("decoder", decoder.GetStatusAsync(new(), options));
        var models = AwaitAsync("detector", detector.ListDetectorsAsync(new(), options));
        var scene = AwaitAsync("tracker", tracker.GetSceneAsync(new(), options));
        var nodes = config.Current.Hub is null ? null : await AwaitAsync("hub", hub.ListNodesAsync(new(), options));
        return new(await inputs, await analysis, await models, await scene) { Hub = nodes };
    }

    private static async Task<Answer<T>> AwaitAsync<T>(string service, AsyncUnaryCall<T> call)
        where T : class
    {
        using (call)
        {
            try
            {
                return new(await call, null);
            }
            catch (RpcException error)
            {
                return new(null, error.StatusCode switch
                {
                    // The tracker is asked about no camera; saying so is a sign of life.
                    StatusCode.NotFound => null,
                    StatusCode.Unavailable => $"The {service} is not running.",
                    _ => $"The {service} does not answer.",
                });
            }
        }
    }
}
