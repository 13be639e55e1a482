using Egret.Config;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Alerting;

/// <summary>What a service answered, or why it did not.</summary>
public sealed record Answer<T>(T? Value, string? Error = null)
    where T : class;

public sealed record ServiceAnswers(
    Answer<RecorderStatus> Recorder,
    Answer<DecoderStatus> Decoder,
    Answer<DetectorList> Detector,
    Answer<TrackerStatus> Tracker,
    Answer<NotifierStatus> Notifier)
{
    /// <summary>Null unless the config has a hub.</summary>
    public Answer<NodeList>? Hub { get; init; }

    /// <summary>What is wrong with each service that every installation needs, and the hub; null for one that is well.</summary>
    public IReadOnlyDictionary<string, string?> Errors => new Dictionary<string, string?>(
        Hub is null ? [] : [KeyValuePair.Create("hub", Hub.Error ?? Hub.Value?.Faults.FirstOrDefault())])
    {
        ["recorder"] = Recorder.Error,
        ["decoder"] = Decoder.Error,
        ["detector"] = Detector.Value switch
        {
            { CameraError: not "" and var cause } => cause,
            { Error: not "" and var cause } => cause,
            _ => Detector.Error,
        },
        ["tracker"] = Tracker.Error,
    };
}

/// <summary>Asks every service how it is, all at once. One that is down or hung costs the deadline and no more.</summary>
public sealed class ServiceProbe(
    RecorderService.RecorderServiceClient recorder,
    DecoderService.DecoderServiceClient decoder,
    DetectorService.DetectorServiceClient detector,
    TrackerService.TrackerServiceClient tracker,
    NotifierService.NotifierServiceClient notifier,
    HubService.HubServiceClient hub,
    LiveConfig config)
{
    public async Task<ServiceAnswers> AskAsync(CancellationToken ct, bool withVolumes = false)
    {
        var options = new CallOptions(deadline: DateTime.UtcNow.AddSeconds(2), cancellationToken: ct);
        var inputs = AwaitAsync("recorder", recorder.GetStatusAsync(new() { WithVolumes = withVolumes }, options));
        var analysis = AwaitAsync("decoder", decoder.GetStatusAsync(new(), options));
        var models = AwaitAsync("detector", detector.ListDetectorsAsync(new(), options));
        var tracking = AwaitAsync("tracker", tracker.GetStatusAsync(new(), options));
        var sending = AwaitAsync("notifier", notifier.GetHealthAsync(new(), options));
        var nodes = config.Current.Hub is null ? null : await AwaitAsync("hub", hub.ListNodesAsync(new(), options));
        return new(await inputs, await analysis, await models, await tracking, await sending) { Hub = nodes };
    }

    private static async Task<Answer<T>> AwaitAsync<T>(string service, AsyncUnaryCall<T> call)
        where T : class
    {
        using (call)
        {
            try
            {
                return new(await call);
            }
            catch (RpcException error)
            {
                var isAway = error.StatusCode == StatusCode.Unavailable;
                return new(null, isAway ? $"The {service} is not running." : $"The {service} does not answer.");
            }
        }
    }
}
