using System.Net.Http.Json;
using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Detector.Devices;

/// <summary>The client's side of the DOODS API, for the remote detectors in the pool.</summary>
internal sealed class RemoteDetectors(LiveConfig config) : RemoteDetectorService.RemoteDetectorServiceBase, IDisposable
{
    private const int MostDetections = 100;

    private readonly Lazy<HttpClient> http = new(() => new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    })
    { MaxResponseContentBufferSize = 4 << 20 });

    public override Task<DetectResponse> Forward(ForwardRequest request, ServerCallContext context) =>
        AskAsync(request, context.CancellationToken);

    public async Task<DetectResponse> AskAsync(ForwardRequest request, CancellationToken ct)
    {
        if (config.Current.Detectors.GetValueOrDefault(request.Device) is not { Url: { } url } device)
            throw Failure("it is no longer in the config");
        using var message = new HttpRequestMessage(HttpMethod.Post, $"{url.Reveal().TrimEnd('/')}/detect")
        {
            // In one piece, since not every server takes a body of unknown length.
            Content = new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(new
            {
                detector_name = device.DetectorName,
                detect = new Dictionary<string, float> { ["*"] = request.MinScore * 100 },
                data = request.Jpeg.Memory,
            }))
            { Headers = { ContentType = new("application/json") } },
            Headers = { { DoodsHeaders.Forwarded, "1" } },
        };
        if (device.Key is { } key)
            message.Headers.TryAddWithoutValidation(DoodsHeaders.Key, key.Reveal());
        try
        {
            using var response = await http.Value.SendAsync(message, ct);
            var answer = response.Content.Headers.ContentType?.MediaType == "application/json"
                ? await response.Content.ReadFromJsonAsync<Answer>(ct)
                : null;
            var complaint = ProblemList.Quote(answer?.Error ?? "with no detections");
            if (!response.IsSuccessStatusCode || answer is not { Detections: { } detections, Error: null or "" })
                throw Failure($"it answered {(int)response.StatusCode} {complaint}");
            var named = detections.Where(each => each?.Label is not null).Take(MostDetections);
            return new() { Detections = { named.Select(ToDetection) } };
        }
        catch (Exception error) when (error is HttpRequestException or JsonException)
        {
            throw Failure(error is JsonException ? "its answer is not DOODS's" : error.Message);
        }
    }

    public void Dispose()
    {
        if (http.IsValueCreated)
            http.Value.Dispose();
    }

    // Not "unavailable", which a caller may take for this process's own state.
    private static RpcException Failure(string cause) => new(new(StatusCode.FailedPrecondition, cause));

    private static Detection ToDetection(RemoteDetection detection) => new()
    {
        Label = detection.Label!.ToLowerInvariant(),
        Score = detection.Confidence / 100,
        Box = new() { Left = detection.Left, Top = detection.Top, Right = detection.Right, Bottom = detection.Bottom },
    };

    private sealed record Answer(List<RemoteDetection>? Detections, string? Error);

    private sealed record RemoteDetection(string? Label, float Confidence, float Top, float Left, float Bottom, float Right);
}
