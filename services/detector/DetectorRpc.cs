using Egret.Contracts;
using Egret.Detector.Models;
using Grpc.Core;

namespace Egret.Detector;

internal sealed class DetectorRpc(DetectorLoader loader, IDoodsPictureProcessor? processor = null)
    : DetectorService.DetectorServiceBase, ILocalDetector
{
    /// <summary>Below this a model reports most of its grid.</summary>
    public const float LowestScore = 0.01f;

    // The cameras' model has had this name since the CPU was the only device.
    private const string Name = "cpu";
    private const int MaxSide = 8192;

    public override Task<DetectorList> ListDetectors(ListDetectorsRequest request, ServerCallContext context) =>
        Task.FromResult(List());

    public DetectorList List()
    {
        if (loader.State is not { Models: var models, Pool: var pool })
            return new() { Loading = true };
        var devices = pool.Describe();
        DetectorInfo Describe(string name, ServedModel served)
        {
            var (model, step) = pool.FormOf(served);
            return new()
            {
                Name = name,
                Model = model.FileName,
                Format = model.Format.ToString().ToLowerInvariant(),
                Family = model.Family.ToString().ToLowerInvariant(),
                Labels = { model.Labels.All },
                Width = model.Width,
                Height = model.Height,
                SizeStep = step,
                InferenceMs = devices.MaxBy(device => device.Inferences)!.InferenceMs,
                Inferences = devices.Sum(device => device.Inferences),
            };
        }

        return new()
        {
            Detectors = { models.Cameras is { } cameras ? [Describe(Name, cameras)] : Array.Empty<DetectorInfo>() },
            Named = { models.Named.Select(named => Describe(named.Key, named.Value)) },
            Devices = { devices },
            Error = string.Join(' ', models.Errors.Values.Distinct()),
            CameraError = models.Explain(ModelSet.ForCameras),
            Warnings = { models.Warnings },
        };
    }

    public override async Task<DetectResponse> Detect(DetectRequest request, ServerCallContext context)
    {
        using var span = Platform.Tracing.Continue("inference", System.Diagnostics.ActivityKind.Server, request.TraceParent);
        var (state, model) = Find(request.Detector is "" or Name ? ModelSet.ForCameras : request.Detector);
        if (request.Image is not { Width: > 0 and <= MaxSide, Height: > 0 and <= MaxSide } image
            || image.Planes.Length != 3 * image.Width * image.Height)
        {
            throw new RpcException(
                new(StatusCode.InvalidArgument, $"An image has sides of 1 to {MaxSide}, and three bytes a pixel."));
        }

        var outcome = await state.Pool.DetectAsync(
            model,
            new(image, Math.Max(request.MinScore, LowestScore), request.Labels, request.BlendBoxes),
            new(request.Caller),
            context.CancellationToken);
        return new()
        {
            Detections =
            {
                outcome.Found.Select(each => new Detection { Label = each.Label, Score = each.Score, Box = each.Box.ToBox() }),
            },
        };
    }

    public override Task<DoodsResponse> Examine(ExamineRequest request, ServerCallContext context) =>
        ExamineAsync(request, context.CancellationToken);

    public Task<DoodsResponse> ExamineAsync(ExamineRequest request, CancellationToken ct)
    {
        var doods = request.Request ?? throw new RpcException(new(StatusCode.InvalidArgument, "There is no request."));
        var (state, model) = Find(doods.DetectorName is "" ? "default" : doods.DetectorName);
        var asked = new ClientModel(model, state.Pool, new(request.Client, IsClient: true, request.Forwarded));
        return processor?.ExamineAsync(request, asked, ct)
            ?? throw new RpcException(new(StatusCode.Unimplemented, "This detector takes no DOODS requests."));
    }

    private (DetectorState, ServedModel) Find(string name)
    {
        var state = loader.State ?? throw new RpcException(new(StatusCode.FailedPrecondition, "The model is loading."));
        if ((name == ModelSet.ForCameras ? state.Models.Cameras : state.Models.Named.GetValueOrDefault(name)) is { } model)
            return (state, model);
        throw new RpcException(state.Models.Errors.TryGetValue(name, out var error)
            ? new(StatusCode.FailedPrecondition, error)
            : new Status(StatusCode.NotFound, $"unknown detector name: {name}"));
    }
}
