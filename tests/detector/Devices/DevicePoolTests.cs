using System.Collections.Concurrent;
using System.Threading.Channels;
using Egret.Detector.Devices;
using Egret.Detector.Inference;
using Egret.Detector.Models;
using Egret.Detector.Runtimes;
using Egret.Detector.Tests.Models;
using Egret.Platform;
using Egret.Vision;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Detector.Tests.Devices;

/// <summary>Each device here answers with its own name, when the test lets it.</summary>
public sealed class DevicePoolTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly FakeTimeProvider clock = new();
    private readonly CancellationTokenSource stop = new();
    private readonly Lines log = new();
    private readonly Runner cpu;
    private readonly Runner gpu;
    private readonly ServedModel model;

    public DevicePoolTests()
    {
        (cpu, gpu) = (new("cpu", 35, clock), new("gpu", 10, clock));
        model = new(Model.OnCpu(new(Exports.Photometer().Save(folder.PathOf("model.onnx")))));
    }

    [Fact]
    public async Task Pictures_wait_for_a_fast_device_until_the_slow_one_would_answer_first()
    {
        var pool = await StartAsync();

        List<Task<string>> first = [Ask(pool), Ask(pool), Ask(pool)];
        Assert.Equal(2, pool.Waiting);
        var fourth = Ask(pool);
        Assert.Equal(2, pool.Waiting);

        gpu.Let(3);
        Assert.Equal(["gpu", "gpu", "gpu"], await Task.WhenAll(first));
        cpu.Let(1);
        Assert.Equal("cpu", await fourth);
    }

    [Fact]
    public async Task What_has_gathered_goes_as_one_batch()
    {
        gpu.MaxBatch = 4;
        var pool = await StartAsync();

        var answers = Enumerable.Range(0, 6).Select(_ => Ask(pool)).ToList();
        gpu.Let(3);
        await Task.WhenAll(answers);

        Assert.Equal([1, 4, 1], gpu.Batches);
    }

    [Fact]
    public async Task A_device_that_fails_is_benched_with_one_line_and_tried_until_it_is_back()
    {
        var pool = await StartAsync(standby: true);
        gpu.Fault = "it fell off the bus";
        cpu.Let(1);

        Assert.Equal("cpu", await Ask(pool));
        await WhileTimePassesAsync(() => pool.Describe()[0].Failures >= 3);
        Assert.Equal((false, "it fell off the bus"), (pool.Describe()[0].Up, pool.Describe()[0].Error));
        gpu.Fault = null;
        await WhileTimePassesAsync(() => pool.Describe()[0].Up);
        gpu.Let(1);

        Assert.Equal("gpu", await Ask(pool));
        Assert.Contains("gpu is benched: it fell off the bus", Assert.Single(log.Warnings));
    }

    [Fact]
    public async Task A_device_that_hangs_loses_its_picture_to_the_cpu()
    {
        var pool = await StartAsync(standby: true);
        cpu.Let(1);

        var answer = Ask(pool);
        await WhileTimePassesAsync(() => answer.IsCompleted);

        Assert.Equal("cpu", await answer);
        Assert.Contains("has not answered", pool.Describe()[0].Error);
    }

    [Fact]
    public async Task A_device_that_crashed_the_last_worker_starts_on_the_bench()
    {
        folder.Write("opening-gpu", "");

        var pool = await StartAsync(waitsForGpu: false);
        cpu.Let(1);

        Assert.Equal("cpu", await Ask(pool));
        Assert.Contains("crashed", Assert.Single(log.Warnings));
    }

    [Fact]
    public async Task While_cameras_are_active_clients_leave_them_a_lane_and_places_in_line()
    {
        var pool = new DevicePool([new("cpu", Device.CpuKind, 2, _ => cpu)], [model], clock);
        cpu.Let(1);
        await Ask(pool);

        for (var count = 0; count <= DevicePool.MostWaiting; count++)
            _ = Ask(pool, new("script", IsClient: true));
        var refused = await Assert.ThrowsAsync<RpcException>(() => Ask(pool, new("script", IsClient: true)));
        var door = Ask(pool);

        Assert.Equal(StatusCode.ResourceExhausted, refused.StatusCode);
        Assert.Equal((DevicePool.MostWaiting, false), (pool.Waiting, door.IsCompleted));
        await stop.CancelAsync();
        Assert.Equal(0, pool.Waiting);
    }

    public void Dispose()
    {
        stop.Cancel();
        cpu.Let(10);
        gpu.Let(10);
        stop.Dispose();
        folder.Dispose();
    }

    private async Task<string> Ask(DevicePool pool, DetectorCaller? caller = null) =>
        (await pool.DetectAsync(model, InferenceRequest.Blank(1, 1), caller ?? new("door"), stop.Token)
            .WaitAsync(TimeSpan.FromSeconds(90)))
            .Found[0].Label;

    private async Task<DevicePool> StartAsync(bool standby = false, bool waitsForGpu = true)
    {
        Device fast = new("gpu", "cuda", 1, _ => gpu), slow = new("cpu", Device.CpuKind, 1, _ => cpu) { IsStandby = standby };
        var pool = new DevicePool([fast, slow], [model], clock);
        _ = new DeviceSupervisor(fast, pool, clock, log, new ScratchFolder(folder.Root)).RunAsync(stop.Token);
        await Eventually.TrueAsync(() => !waitsForGpu || pool.Describe()[0].Up);
        return pool;
    }

    private Task WhileTimePassesAsync(Func<bool> done) => Eventually.TrueAsync(() =>
    {
        if (done())
            return true;
        clock.Advance(TimeSpan.FromSeconds(4));
        return false;
    });

    private sealed class Runner(string name, int ms, FakeTimeProvider clock) : IRunner
    {
        private readonly Channel<bool> leave = Channel.CreateUnbounded<bool>();

        public int MaxBatch { get; set; } = 1;

        public string? Fault { get; set; }

        public ConcurrentQueue<int> Batches { get; } = [];

        public void Let(int calls)
        {
            for (var call = 0; call < calls; call++)
                leave.Writer.TryWrite(true);
        }

        public InferenceResults Detect(IReadOnlyList<InferenceRequest> looks)
        {
            if (Fault is { } fault)
                throw new InferenceException(fault);
            // The pool times it on a picture of the model's size.
            if (looks[0].Image.Width > 1)
            {
                clock.Advance(TimeSpan.FromMilliseconds(ms));
            }
            else
            {
                Batches.Enqueue(looks.Count);
                leave.Reader.ReadAsync().AsTask().Wait();
            }

            return new([.. looks.Select(_ => new List<Found> { new(name, 1, Rect.Whole) })], default);
        }

        public void Dispose()
        {
        }
    }

    private sealed class Lines : ILogger
    {
        public ConcurrentQueue<string> Warnings { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Warnings.Enqueue(formatter(state, exception));
    }
}
