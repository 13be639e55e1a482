using System.Diagnostics;
using Egret.Config;
using Egret.Detector.Devices;
using Egret.Detector.Inference;
using Egret.Detector.Models;
using Egret.Detector.Runtimes;
using Egret.Platform;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Detector;

/// <summary>What <c>egret doctor</c> says of the runtimes, the models and the devices. It downloads nothing.</summary>
public static class DeviceReport
{
    private const int MostRuns = 15;

    private static readonly TimeSpan LongestTiming = TimeSpan.FromSeconds(1);

    public static async Task WriteAsync(EgretConfig config, DataFolder data, TextWriter output, CancellationToken ct)
    {
        void WriteRuntime(string name, string library, Func<IEnumerable<string>> devices) => output.WriteLine($"{name}: " + (
            OptionalLibraries.Has(library)
                ? string.Join(", ", devices().DefaultIfEmpty("no device"))
                : OptionalLibraries.Absence(library)));

        var providers = OnnxRuntime.Providers.Select(name => name.Replace("ExecutionProvider", "")).Except(["Azure"]);
        output.WriteLine($"ONNX Runtime: {OnnxRuntime.Version}, with {string.Join(", ", providers)}");
        output.WriteLine($"NVIDIA GPUs: {Cuda.CountGpus()}; TensorRT {(Cuda.TensorRtIsInstalled ? "" : "not ")}installed");
        WriteRuntime("OpenVINO", OptionalLibraries.OpenVino, OpenVinoNetwork.Devices);
        WriteRuntime("TensorFlow Lite", OptionalLibraries.Tflite, () => ["CPU"]);
        WriteRuntime("Coral's libedgetpu", OptionalLibraries.EdgeTpu, () => Coral.List().Select(coral => coral.Path));

        var cache = data.PathOf("models");
        var models = await new ModelCache(_ => Task.FromResult(ModelFinder.ForDefault(cache).FindHere()
            ?? throw new UserErrorException($"The default model has not been fetched. Run: egret model fetch {cache}")))
            .LoadAsync(config, ct);
        foreach (var line in models.Warnings.Concat(models.Errors.Values.Distinct()))
            output.WriteLine(line);

        await using var services = new ServiceCollection().AddSingleton(new LiveConfig(config)).AddSingleton(data)
            .AddLogging().AddDeviceFinder().AddRemoteDetectors().BuildServiceProvider();
        var devices = services.GetRequiredService<DeviceFinder>().Find(config.Detectors, models);
        foreach (var served in models.All)
        {
            var model = served.Cpu;
            output.WriteLine(
                $"Model {model.FileName}: {model.Family}, {model.Width}x{model.Height}, {model.Labels.All.Count} labels");
            foreach (var device in devices)
            {
                var role = device.IsStandby ? ", on standby" : device.Lanes > 1 ? $", {device.Lanes} at once" : "";
                output.WriteLine($"  {device.Name} ({device.Kind}{role}): {await Task.Run(() => Time(device, served), ct)}");
            }
        }
    }

    private static string Time(Device device, ServedModel model)
    {
        IRunner? runner = null;
        try
        {
            if ((runner = device.Open(model)) is null)
                return "does not run this model";
            InferenceRequest[] blank = [InferenceRequest.Blank(model.Cpu.Width, model.Cpu.Height)];
            runner.Detect(blank);
            List<double> times = [];
            for (var all = Stopwatch.StartNew(); times.Count < MostRuns && all.Elapsed < LongestTiming;)
            {
                var one = Stopwatch.StartNew();
                runner.Detect(blank);
                times.Add(one.Elapsed.TotalMilliseconds);
            }

            return $"{times.Order().ElementAt(times.Count / 2):F1} ms an inference";
        }
        catch (Exception error)
            when (error is InferenceException or UserErrorException or IOException or EntryPointNotFoundException)
        {
            return $"cannot be used: {error.Message.TrimEnd('.')}";
        }
        finally
        {
            if (!device.IsCpu)
                runner?.Dispose();
        }
    }
}
