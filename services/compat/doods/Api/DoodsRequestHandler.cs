using Egret.Contracts;
using Egret.Detector;
using Egret.Doods.Fetching;
using Egret.Platform;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Doods.Api;

/// <summary>Who asks, and how.</summary>
/// <param name="IsTrusted">Whether the request is from the config.</param>
/// <param name="Crop">Whether each detection gets its part of the picture.</param>
/// <param name="HasKey">Whether they have shown the API's key.</param>
internal sealed record Client(
    string Name, bool IsForwarded = false, bool IsTrusted = false, bool Crop = false, bool HasKey = false);

/// <summary>
/// The DOODS API, whatever carries it. It fetches what a request names, and has the worker look at it.
/// Every refusal is an <see cref="HttpErrorException"/>.
/// </summary>
/// <param name="here">
/// In a cluster there is no worker. The client would then ask any replica, and bench one for the cameras over a slow picture.
/// </param>
internal sealed class DoodsRequestHandler(
    DetectorService.DetectorServiceClient worker, Fetcher fetcher, TimeProvider clock, ILocalDetector? here = null)
{
    private const int MostRegions = 256;
    private const int MostThresholds = 4096;
    private const int LongestName = 4096;

    private static readonly TimeSpan FetchTime = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan DetectTime = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan StartTime = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LeastReopening = TimeSpan.FromSeconds(0.2);

    private Task? started;

    public static DoodsResponse Refusal(DoodsRequest request, string error) => WithId(new() { Error = error }, request);

    public async Task<DoodsDetectorList> ListAsync(CancellationToken ct)
    {
        var list = await CallAsync(ListThereAsync, ct);
        if (list.Named.Count == 0)
            throw new HttpErrorException(503, list.Loading ? "The model is loading." : list.Error);
        return new()
        {
            Detectors =
            {
                list.Named.Select(each => new DoodsDetectorInfo
                {
                    Name = each.Name,
                    Type = each.Format,
                    Model = each.Model,
                    Labels = { each.Labels },
                    Width = each.Width,
                    Height = each.Height,
                }),
            },
        };
    }

    public async Task<DoodsResponse> DetectAsync(DoodsRequest request, Client client, CancellationToken ct)
    {
        CheckSize(request);
        if (request.Url == "")
            return await ExamineAsync(request, request.Data.Memory, client, ct);
        await using var frames = await InTimeAsync(limit => fetcher.OpenAsync(new(request.Url, client), limit), ct);
        return await ExamineAsync(request, await InTimeAsync(frames.NextAsync, ct) ?? default, client, ct);
    }

    /// <summary>
    /// Sends a result for the newest frame, again and again, until cancelled. A URL that fails at first is refused. Later, as in
    /// DOODS2, it is opened again whenever it ends, and each new cause of failure is sent as an error.
    /// </summary>
    public async Task WatchAsync(DoodsRequest request, Client client, Func<DoodsResponse, Task> send, CancellationToken ct)
    {
        CheckSize(request);
        if (request.Url == "")
            throw new HttpErrorException(400, "A stream needs a URL in data.");
        var throttle = TimeSpan.FromSeconds(request.Throttle > 0 ? Math.Min(request.Throttle, 86400) : 0);
        var backoff = new Backoff(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(30));
        var (hasWorked, lastError) = (client.IsTrusted, "");
        while (true)
        {
            var opened = clock.GetTimestamp();
            try
            {
                var wanted = new FetchRequest(request.Url, client, throttle.TotalSeconds);
                await using var frames = await InTimeAsync(limit => fetcher.OpenAsync(wanted, limit), ct);
                while (await InTimeAsync(frames.NextAsync, ct) is { } frame)
                {
                    var taken = clock.GetTimestamp();
                    await send(await ExamineAsync(request, frame, client, ct));
                    (hasWorked, lastError) = (true, "");
                    backoff.Reset();
                    await WaitUntilAsync(taken, throttle, ct);
                }

                await WaitUntilAsync(opened, LeastReopening, ct);
            }
            catch (HttpErrorException error) when (hasWorked)
            {
                if (error.Message != lastError)
                    await send(Refusal(request, lastError = error.Message));
                await Task.Delay(backoff.Next(), clock, ct);
            }
        }
    }

    private static DoodsResponse WithId(DoodsResponse response, DoodsRequest request)
    {
        if (request.HasId)
            response.Id = request.Id;
        return response;
    }

    private static void CheckSize(DoodsRequest request)
    {
        var labels = request.Regions.SelectMany(region => region.Detect.Keys).Concat(request.Detect.Keys).ToList();
        if (request.Regions.Count > MostRegions || labels.Count + request.Preprocess.Count > MostThresholds
            || labels.Concat(request.Preprocess).Concat(request.Regions.Select(region => region.Id))
                .Concat([request.Id, request.DetectorName, request.Url]).Any(name => name.Length > LongestName))
        {
            throw new HttpErrorException(
                422,
                $"A request may have {MostRegions} regions, {MostThresholds} thresholds, and names of {LongestName} characters.");
        }
    }

    private Task WaitUntilAsync(long since, TimeSpan span, CancellationToken ct) =>
        Task.Delay(TimeSpan.FromTicks(Math.Max(0, (span - clock.GetElapsedTime(since)).Ticks)), clock, ct);

    private async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> fetch, CancellationToken ct)
    {
        using var timeout = new CancellationTokenSource(FetchTime, clock);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(ct, timeout.Token);
        try
        {
            return await fetch(limit.Token);
        }
        catch (Exception) when (limit.IsCancellationRequested)
        {
            ct.ThrowIfCancellationRequested();
            throw new HttpErrorException(504, $"The URL gave no picture within {FetchTime.TotalSeconds} s.");
        }
    }

    private async Task<DoodsResponse> ExamineAsync(
        DoodsRequest request, ReadOnlyMemory<byte> picture, Client client, CancellationToken ct)
    {
        // The URL may hold a password, which the worker has no use for.
        var fetched = request.Clone();
        (fetched.Data, fetched.Url) = (UnsafeByteOperations.UnsafeWrap(picture), "");
        var asked =
            new ExamineRequest { Request = fetched, Client = client.Name, Forwarded = client.IsForwarded, Crop = client.Crop };
        var response =
            await CallAsync(options => here?.ExamineAsync(asked, ct) ?? worker.ExamineAsync(asked, options).ResponseAsync, ct);
        return WithId(response, request);
    }

    private Task<DetectorList> ListThereAsync(CallOptions options) =>
        here is null ? worker.ListDetectorsAsync(new(), options).ResponseAsync : Task.FromResult(here.List());

    private async Task<T> CallAsync<T>(Func<CallOptions, Task<T>> call, CancellationToken ct)
    {
        await (started ??= AwaitWorkerAsync()).WaitAsync(ct);
        try
        {
            return await call(new(deadline: DateTime.UtcNow + DetectTime, cancellationToken: ct));
        }
        catch (RpcException error)
        {
            ct.ThrowIfCancellationRequested();
            throw error.StatusCode switch
            {
                StatusCode.NotFound or StatusCode.InvalidArgument => new HttpErrorException(400, error.Status.Detail),
                StatusCode.ResourceExhausted or StatusCode.FailedPrecondition => new(503, error.Status.Detail),
                StatusCode.Internal when error.Status.DebugException is null => new(500, error.Status.Detail),
                _ => new(503, "The detector did not answer. Try again."),
            };
        }
    }

    // Home Assistant gives up for good if its first call fails, and it may start in the same second as Egret.
    private async Task AwaitWorkerAsync()
    {
        var (since, pause) = (clock.GetTimestamp(), TimeSpan.FromSeconds(0.1));
        for (; clock.GetElapsedTime(since) < StartTime; await Task.Delay(pause, clock))
        {
            try
            {
                if (!(await ListThereAsync(new(deadline: DateTime.UtcNow + StartTime))).Loading)
                    return;
            }
            catch (RpcException)
            {
                // It is not up yet.
            }
        }
    }
}
