using Egret.Config;
using Egret.Contracts;
using Egret.Detector;
using Egret.Platform;
using Egret.Vision;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Egret.Doods.Pictures;

/// <summary>The part of a DOODS request that needs native code, and so runs in the worker: decode, detect and draw.</summary>
internal sealed partial class DoodsPictureProcessor(LiveConfig config, ILogger<DoodsPictureProcessor> logger)
    : IDoodsPictureProcessor
{
    private const int MaxPngMegapixels = 16;

    // "log: all" shows what the thresholds left out, down to this.
    private const float LowestLogged = 0.1f;

    // A decoded picture never leaves its turn, so this bounds the memory, and leaves cores to the cameras.
    private readonly ConcurrencyGate gate = new(PicturesAtOnce);

    public static int PicturesAtOnce { get; } = Math.Clamp(Environment.ProcessorCount / 2, 1, 8);

    public async Task<DoodsResponse> ExamineAsync(ExamineRequest asked, ClientModel model, CancellationToken ct)
    {
        var (request, settings) = (asked.Request, config.Current.Doods ?? new());
        if (request.Preprocess.FirstOrDefault(step => step.ToLowerInvariant() is not ("grayscale" or "greyscale")) is { } unknown)
            throw new RpcException(new(StatusCode.InvalidArgument, $"unknown preprocessing request: {unknown}"));
        var (grey, type, log) =
            (request.Preprocess.Count > 0, PictureFiles.TypeOf(request.Image), settings.Log.ToLowerInvariant());

        var image = await InTurnAsync(request, picture =>
        {
            if (type == "image/png" && (long)picture.Width * picture.Height > MaxPngMegapixels * 1_000_000)
                throw new RpcException(new(StatusCode.InvalidArgument, $"Over {MaxPngMegapixels} megapixels, ask for a jpeg."));
            var (width, height) = model.SizeFor(picture.Width, picture.Height);
            return picture.Resize(width, height, grey);
        }, ct);
        var lowest = Thresholds.Lowest(request);
        var outcome = await (log == "all"
            ? model.DetectAsync(image, Math.Min(lowest, LowestLogged), [], ct)
            : model.DetectAsync(image, lowest, Thresholds.Labels(request), ct));

        var response = new DoodsResponse { Duration = (int)Math.Round(outcome.Took.TotalMilliseconds) };
        response.Detections.AddRange(outcome.Found.Select(found => Thresholds.Pass(found, request)).OfType<DoodsDetection>());
        if (log is "all" or "detections" && !asked.Forwarded)
            Log(request, outcome.Found.FindAll(found => log == "all" || Thresholds.Pass(found, request) is not null));
        return type is null ? response : await InTurnAsync(request, picture =>
        {
            using var bitmap = picture.ToBitmap(grey);
            ResponsePicture.Mark(bitmap, request, response.Detections, settings);
            if (!asked.Crop)
                response.Image = ResponsePicture.Encode(bitmap, type);
            foreach (var detection in response.Detections.Where(_ => asked.Crop))
                detection.Image = ResponsePicture.Encode(bitmap, type, detection);
            return response;
        }, ct);
    }

    private async Task<T> InTurnAsync<T>(DoodsRequest request, Func<SentPicture, T> work, CancellationToken ct)
    {
        using var turn = await gate.EnterAsync(ct);
        using var picture = SentPicture.Open(request.Data.Memory);
        return work(picture);
    }

    private void Log(DoodsRequest request, List<Found> found)
    {
        if (found.Count == 0 || !logger.IsEnabled(LogLevel.Information))
            return;
        var id = ProblemList.Quote(request.Id);
        var things = string.Join(", ", found.Take(20).Select(each => $"{each.Label} {each.Score * 100:F0}%"));
        LogFound(logger, id, things);
    }

    [LoggerMessage(LogLevel.Information, "DOODS request {Id}: {Things}")]
    private static partial void LogFound(ILogger logger, string id, string things);
}
