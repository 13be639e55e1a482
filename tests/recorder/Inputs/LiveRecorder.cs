using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform.Rpc;
using Egret.Recorder.Inputs;
using Egret.Recorder.Live;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Tests.Inputs;

internal sealed record Run(StreamFormat Format, List<Packet> Video, List<Packet> Audio)
{
    public static List<Run> Split(IEnumerable<MediaItem> items)
    {
        List<Run> runs = [];
        foreach (var item in items)
        {
            if (item.Format is { } format)
                runs.Add(new(format, [], []));
            else if (item.Packet is { } packet)
                (packet.Audio ? runs[^1].Audio : runs[^1].Video).Add(packet);
        }

        return runs;
    }
}

/// <summary>The recorder's input side in this process, with all that it gives for the camera named cam, and its log.</summary>
internal sealed class LiveRecorder : IAsyncDisposable, ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<MediaItem> items = [];
    private readonly ConcurrentQueue<string> log = [];
    private readonly CancellationTokenSource stop = new();
    private readonly ServiceProvider services;
    private readonly Task reading;

    public LiveRecorder(string path, params string[] inputArgs)
        : this(ConfigOf(Camera("cam", path, inputArgs)))
    {
    }

    public LiveRecorder(EgretConfig config)
    {
        SlowAttribute.Require("a recorder that reads cameras in real time");
        Config = new(config);
        services = new ServiceCollection()
            .AddSingleton(Config).AddSingleton(TimeProvider.System).AddLogging(logging => logging.AddProvider(this))
            .AddInputs().AddRpcClient<RecorderService.RecorderServiceClient>()
            .BuildServiceProvider();
        reading = ReadAsync();
        _ = services.GetRequiredService<IHostedService>().StartAsync(default);
    }

    public LiveConfig Config { get; }

    public RecorderService.RecorderServiceClient Client => services.GetRequiredService<RecorderService.RecorderServiceClient>();

    public IReadOnlyCollection<string> Log => log;

    public List<Run> Runs => Run.Split(items);

    public List<Interruption> Interruptions => [.. items.Select(item => item.Interruption).OfType<Interruption>()];

    public static CameraConfig Camera(string name, string path, params string[] inputArgs) => new()
    {
        Name = name,
        Ffmpeg = new() { Inputs = [new() { Path = new(path), Roles = [Role.Record, Role.Detect], InputArgs = inputArgs }] },
    };

    public static EgretConfig ConfigOf(params CameraConfig[] cameras) =>
        new() { Cameras = cameras.ToDictionary(camera => camera.Name) };

    public async Task<InputStatus> StatusAsync(string camera = "cam") => await Eventually.FindAsync(
        async () => (await Client.GetStatusAsync(new())).Inputs.SingleOrDefault(input => input.Camera == camera));

    public Task<Run> RunAsync(int frames, int skip = 0) =>
        FindAsync(() => Runs.Skip(skip).FirstOrDefault(run => run.Video.Count >= frames));

    public Task<Interruption> InterruptionAsync() => FindAsync(() => Interruptions.FirstOrDefault());

    public async Task<T> FindAsync<T>(Func<T?> find)
        where T : class
    {
        try
        {
            return await Eventually.FindAsync(() => Task.FromResult(find()));
        }
        catch (TimeoutException error)
        {
            var runs = Runs.Select(run => $"{run.Video.Count}+{run.Audio.Count}");
            throw new TimeoutException($"Runs: {string.Join(' ', runs)}\n{string.Join('\n', log)}", error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await services.GetRequiredService<IHostedService>().StopAsync(default);
        await stop.CancelAsync();
        await reading;
        await services.DisposeAsync();
        stop.Dispose();
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void ILogger.Log<TState>(
        LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
        log.Enqueue(format(state, error) + error);

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void IDisposable.Dispose()
    {
    }

    private async Task ReadAsync()
    {
        var request = new SubscribeRequest { Camera = "cam", IncludeAudio = true, MaxDelayMs = 100 };
        await foreach (var batch in services.GetRequiredService<ILiveMedia>().ReadAsync(request, 64 << 20, stop.Token))
            batch.Items.ToList().ForEach(items.Enqueue);
    }
}
