using Egret.Config;
using Egret.Detector.Runtimes;

namespace Egret.Detector.Models;

/// <summary>Which file each kind of device runs for one configured model.</summary>
/// <param name="Warning">Why a configured file is not used.</param>
internal sealed record DeviceModelFiles(ModelSpec Cpu, ModelSpec? Gpu, ModelSpec? Coral = null, string? Warning = null)
{
    private const string NoTflite = "the TensorFlow Lite C library is not installed";

    public static DeviceModelFiles Of(ModelSpec spec) => Of(spec, () => TfliteNetwork.IsInstalled);

    public static DeviceModelFiles Of(ModelSpec spec, Func<bool> hasTflite)
    {
        if (Directory.Exists(spec.Path))
            return OfWatsorFolder(spec, hasTflite());
        return spec.Format switch
        {
            ModelFormat.Onnx => new(spec, spec),
            ModelFormat.Other =>
                GiveWay(spec, spec.Path, Path.Exists(spec.Path) ? "it is not ONNX or TFLite" : "it is not there"),
            _ when !hasTflite() => GiveWay(spec, spec.Path, NoTflite),
            _ when spec.WantsCoral || TfliteNetwork.IsForCoral(spec.Path) => new(spec.StandIn(), null, spec),
            _ => new(spec, null),
        };
    }

    /// <summary>Watsor looks in one folder for a file named after each kind of device.</summary>
    private static DeviceModelFiles OfWatsorFolder(ModelSpec folder, bool hasTflite)
    {
        ModelSpec? First(params string[] names) => names.Select(name => Path.Combine(folder.Path, name))
            .Where(Path.Exists).Select(folder.At).FirstOrDefault();
        var gpu = First("gpu.onnx", "cpu.onnx");
        var cpu = First("cpu.onnx") ?? (hasTflite ? First("cpu.tflite") : null) ?? gpu;
        var coral = hasTflite ? First("edgetpu.tflite") : null;
        if ((cpu ?? coral) is not null)
            return new(cpu ?? folder.StandIn(), gpu, coral);
        return First("cpu.pb", "saved_model", "cpu.tflite", "edgetpu.tflite", "gpu.uff") is { } other
            ? GiveWay(folder, other.Path, other.Format == ModelFormat.Tflite ? NoTflite : "it is not ONNX or TFLite")
            : new(new(), new(), null,
                $"{folder.Path} holds no cpu.onnx, gpu.onnx or TFLite model, so the default model is used.");
    }

    private static DeviceModelFiles GiveWay(ModelSpec spec, string path, string cause) => new(
        spec.StandIn(),
        spec.StandIn(),
        Warning: $"{path} cannot run: {cause}. The default model takes its place. {ModelFiles.ExportAdvice(path)}");
}
