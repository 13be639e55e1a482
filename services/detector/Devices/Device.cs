using Egret.Detector.Inference;
using Egret.Detector.Models;

namespace Egret.Detector.Devices;

/// <summary>Something that runs models. All that changes in it is guarded by its pool's lock.</summary>
/// <param name="lanes">How many calls it works on at once.</param>
/// <param name="open">Loads a model on it. Null for one that it has no file for.</param>
internal sealed class Device(string name, string kind, int lanes, Func<ServedModel, IRunner?> open)
{
    public const string CpuKind = "cpu";
    public const string RemoteKind = "remote";

    public string Name => name;

    public string Kind => kind;

    public bool IsCpu => kind == CpuKind;

    /// <summary>Whether it gets work only while no other device can take it.</summary>
    public bool IsStandby { get; init; }

    public int Lanes => lanes;

    /// <summary>Empty while it is opened, or benched.</summary>
    public IReadOnlyDictionary<ServedModel, LoadedModel> LoadedModels { get; set; } = new Dictionary<ServedModel, LoadedModel>();

    public TaskCompletionSource? Benched { get; set; }

    public string Error { get; set; } = "";

    public long Failures { get; set; }

    public long Inferences { get; set; }

    public double InferenceMs { get; set; }

    public TimeSpan InNetwork { get; set; }

    public static Device Cpu(string name, int lanes, bool isStandby = false) =>
        new(name, CpuKind, lanes, model => model.Cpu) { IsStandby = isStandby };

    public IRunner? Open(ServedModel model) => open(model);
}

/// <summary>A model that is ready on a device, and how long a call to it takes.</summary>
internal sealed class LoadedModel(IRunner runner, double callMs, long measuredAt)
{
    public IRunner Runner => runner;

    public double CallMs { get; private set; } = callMs;

    public long MeasuredAt { get; set; } = measuredAt;

    /// <summary>Warms the runner up, and times it on a blank picture.</summary>
    public static LoadedModel Measure(IRunner runner, ServedModel model, TimeProvider clock)
    {
        InferenceRequest[] blank = [InferenceRequest.Blank(model.Cpu.Width, model.Cpu.Height)];
        runner.Detect(blank);
        var started = clock.GetTimestamp();
        runner.Detect(blank);
        return new(runner, clock.GetElapsedTime(started).TotalMilliseconds, clock.GetTimestamp());
    }

    public void Note(double ms, long at) => (CallMs, MeasuredAt) = (CallMs + ((ms - CallMs) / 4), at);
}
