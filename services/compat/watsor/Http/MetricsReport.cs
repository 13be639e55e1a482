using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Contracts;
using Egret.Watsor.Drawing;
using Egret.Watsor.Video;
using Grpc.Core;

namespace Egret.Watsor.Http;

/// <summary>Egret's figures under Watsor's names. A service that does not answer counts as doing nothing.</summary>
internal sealed class MetricsReport(
    LiveConfig config,
    RecorderService.RecorderServiceClient recorder,
    DecoderService.DecoderServiceClient decoder,
    DetectorService.DetectorServiceClient detector,
    DrawnFrames frames,
    Rates rates)
{
    public async Task<string> WriteAsync(CancellationToken ct)
    {
        var call = new CallOptions(deadline: DateTime.UtcNow.AddSeconds(2), cancellationToken: ct);
        var asked = (
            Recorder: AskAsync(recorder.GetStatusAsync(new(), call)),
            Decoder: AskAsync(decoder.GetStatusAsync(new(), call)),
            Detector: AskAsync(detector.ListDetectorsAsync(new(), call)));
        var (inputs, analyses, detectors) =
            ((await asked.Recorder).Inputs, (await asked.Decoder).Cameras, (await asked.Detector).Detectors);
        var current = config.Current;
        return new JsonObject
        {
            ["cameras"] = new JsonArray([.. current.Cameras.Values.Select(camera => Describe(
                camera,
                inputs.FirstOrDefault(input => input.Camera == camera.Name && input.Roles.Contains(InputRole.Detect)) ?? new(),
                analyses.FirstOrDefault(analysis => analysis.Camera == camera.Name) ?? new(),
                current.Watsor?.MqttTopics == true))]),
            // Cameras use the first detector.
            ["detectors"] = new JsonArray([.. detectors.Select((each, index) => new JsonObject
            {
                ["name"] = each.Name,
                ["fps"] = Math.Round(index == 0 ? analyses.Sum(analysis => analysis.InferencesPerSecond) : 0, 1),
                ["fps_max"] = each.InferenceMs > 0 ? Math.Round(1000 / each.InferenceMs) : 0,
                ["inference_time"] = Math.Round(each.InferenceMs, 1),
            })]),
        }.ToJsonString(ConfigJson.Options);
    }

    private static async Task<T> AskAsync<T>(AsyncUnaryCall<T> call)
        where T : new()
    {
        try
        {
            using (call)
                return await call;
        }
        catch (RpcException)
        {
            return new();
        }
    }

    private JsonObject Describe(CameraConfig camera, InputStatus input, AnalysisStatus analysis, bool publishes)
    {
        var analysed = Math.Round(analysis.AnalysedFps, 1);
        var fps = new JsonObject
        {
            ["decoder"] = Math.Round(input.Fps, 1),
            ["sieve"] = analysed,
            ["visual_effects"] = Math.Round(rates.Of(camera.Name, Step.Drawing), 1),
            ["snapshot"] = analysed,
        };
        if (Encoders.Broadcasts(camera) || Encoders.HasOutput(camera))
            fps["encoder"] = Math.Round(rates.Of(camera.Name, Step.Encoding), 1);
        if (publishes)
            fps["mqtt"] = analysed;
        return new()
        {
            ["name"] = camera.Name,
            ["fps"] = fps,
            ["buffer_in"] = analysis.ShedFps > 0
                ? Math.Round(100 * analysis.ShedFps / (analysis.ShedFps + analysis.AnalysedFps))
                : 0,
            ["buffer_out"] = Math.Round(100 * frames.FullnessOf(camera.Name)),
        };
    }
}
