using System.Globalization;
using Egret.Config;
using Egret.Detector.Inference;
using Egret.Detector.Models;
using Egret.Detector.Runtimes;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Detector.Devices;

/// <summary>The devices that the config names, or else all that are found. The CPU is always among them.</summary>
internal sealed partial class DeviceFinder(DataFolder data, RemoteDetectCall forward, ILogger<DeviceFinder> logger)
{
    private const int GpuBatch = 8;
    private const int RemoteLanes = 4;

    public List<Device> Find(IReadOnlyDictionary<string, DeviceConfig> configured, ModelSet models)
    {
        if (configured.Count == 0)
            return [.. Gpus(models), .. Corals(models), Device.Cpu(Device.CpuKind, Environment.ProcessorCount)];

        // Frigate's users repeat an entry to get more processes. Here a GPU has one session, and the CPU's entries share the
        // cores.
        List<Device> devices = [];
        List<(string Name, int? Lanes)> cpus = [];
        HashSet<string> taken = [];
        foreach (var (name, entry) in configured)
        {
            var found = Named(name, entry, models).ToList();
            if (found.Count == 0)
                cpus.Add((name, entry.NumThreads));
            devices.AddRange(found.Where(each => taken.Add(each.Hardware)).Select(each => each.Device));
        }

        devices.AddRange(
            cpus.Select(cpu => Device.Cpu(cpu.Name, cpu.Lanes ?? Math.Max(1, Environment.ProcessorCount / cpus.Count))));
        var spareName = configured.ContainsKey("cpu") ? "standby" : "cpu";
        if (cpus.Count == 0)
            devices.Add(Device.Cpu(spareName, Environment.ProcessorCount, isStandby: true));
        return devices;
    }

    private static IEnumerable<Device> Corals(ModelSet models) => models.All.Any(model => model.Coral is not null)
        ? Enumerable.Range(0, Math.Max(1, Coral.List().Count)).Select(index => OnCoral($"coral:{index}", $":{index}"))
        : [];

    // It is looked for each time, since it may have been unplugged, or have come late.
    private static Device OnCoral(string name, string which) => new(name, "edgetpu", 1, model => model.Coral is { } spec
        ? Model.On(new TfliteNetwork(spec.Path, spec.Traits, Coral.Pick(Coral.List(), which) ?? throw new InferenceException(
            Coral.IsInstalled ? "no such Coral is attached" : "libedgetpu is not installed")), spec)
        : null);

    private static Device OnOnnx(string name, string kind, int maxBatch, Func<string, Graph, INetwork> open) =>
        new(name, kind, 1, model => model.Gpu is { } spec
            ? Model.On(open(spec.Path, OnnxNetwork.Describe(spec.Path, spec.Traits)), spec, maxBatch)
            : null);

    /// <returns>Nothing for an entry that means the CPU.</returns>
    private IEnumerable<(string Hardware, Device Device)> Named(string name, DeviceConfig entry, ModelSet models)
    {
        var which = entry.Device?.Trim() ?? "";
        var word = which.ToUpperInvariant();
        var number = int.TryParse(which.Split(':')[^1], CultureInfo.InvariantCulture, out var parsed) ? parsed : (int?)null;
        var gpu = $"nvidia:{number ?? 0}";
        return entry.Type switch
        {
            DeviceType.Onnx when word == "CPU" => [],
            DeviceType.Tensorrt => [(gpu, OnNvidia(name, number ?? 0, tensorRt: true))],
            DeviceType.Onnx when word == "TENSORRT" => [(gpu, OnNvidia(name, 0, tensorRt: true))],
            DeviceType.Cuda => [(gpu, OnNvidia(name, number ?? 0, tensorRt: false))],
            DeviceType.Onnx when number is not null => [(gpu, OnNvidia(name, number.Value, tensorRt: false))],
            DeviceType.Onnx => Gpus(models, name)
                .Select((device, index) => ($"{(device.Kind == "openvino" ? "intel" : "nvidia")}:{index}", device)),
            DeviceType.Openvino => [(name, OnOpenVino(name, word is "" or "AUTO" ? null : word))],
            DeviceType.Edgetpu => [($"coral:{which}", OnCoral(name, which))],
            DeviceType.Remote => [(name, new Device(name, Device.RemoteKind, entry.NumThreads ?? RemoteLanes, model =>
                model == models.Cameras ? new RemoteRunner(name, forward) : null))],
            _ => [],
        };
    }

    /// <param name="name">For the first. The others are numbered.</param>
    private IEnumerable<Device> Gpus(ModelSet models, string? name = null)
    {
        if (models.All.All(model => model.Gpu is null))
            return [];
        var hidden = Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES")?.Trim() is "" or "-1";
        // Whoever runs the GPU build expects a GPU, and should hear if there is none.
        var nvidia = OnnxRuntime.HasCuda && !hidden ? Math.Max(1, Cuda.CountGpus()) : 0;
        var tensorRt = nvidia > 0 && Cuda.TensorRtIsInstalled;
        var intel = Directory.Exists("/dev/dri") || Directory.Exists("/dev/accel")
            ? OpenVinoNetwork.Devices().Where(device => device != "CPU").ToList()
            : [];
        string NameOf(int index, string own) => name is null ? own : index == 0 ? name : $"{name}:{index}";
        return Enumerable.Range(0, nvidia).Select(gpu => OnNvidia(NameOf(gpu, $"cuda:{gpu}"), gpu, tensorRt))
            .Concat(intel.Select((device, index) => OnOpenVino(NameOf(nvidia + index, $"openvino:{device}"), device)));
    }

    private Device OnNvidia(string name, int gpu, bool tensorRt) =>
        OnOnnx(name, tensorRt ? "tensorrt" : "cuda", GpuBatch, (path, graph) =>
        {
            if (OnnxRuntime.HasCuda && Cuda.CountGpus() is var count && gpu >= count)
                throw new InferenceException(count == 0 ? "no NVIDIA driver or GPU was found" : $"there is no GPU {gpu}");
            try
            {
                if (tensorRt)
                    return Cuda.OpenWithTensorRt(path, graph, gpu, GpuBatch, data.PathOf("models", "tensorrt"));
            }
            catch (InferenceException error)
            {
                // CUDA alone still beats the CPU. If it fails too, its cause is the one to mend first.
                var network = Cuda.Open(path, graph, gpu);
                LogNoTensorRt(logger, name, error.Message);
                return network;
            }

            return Cuda.Open(path, graph, gpu);
        });

    private Device OnOpenVino(string name, string? device) => OnOnnx(name, "openvino", 1, (path, graph) => new OpenVinoNetwork(
        path, graph, device ?? OpenVinoNetwork.Devices().Find(each => each != "CPU") ?? "CPU",
        data.PathOf("models", "openvino")));

    [LoggerMessage(LogLevel.Warning, "The detector {Device} uses CUDA alone, since TensorRT failed: {Cause}.")]
    private static partial void LogNoTensorRt(ILogger logger, string device, string cause);
}
