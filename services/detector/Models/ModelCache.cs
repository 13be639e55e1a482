using System.Text.Json;
using Egret.Config;
using Egret.Detector.Inference;
using Egret.Detector.Runtimes;
using Egret.Platform;

namespace Egret.Detector.Models;

/// <summary>A configured model: loaded on the CPU, and with the files that other devices would run for it.</summary>
internal sealed class ServedModel(Model cpu, ModelSpec? gpu = null, ModelSpec? coral = null, bool cpuIsStandIn = false)
{
    public Model Cpu => cpu;

    public ModelSpec? Gpu => gpu;

    public ModelSpec? Coral => coral;

    /// <summary>
    /// Whether the CPU has the default model in its place, and so is to be used only when nothing else is left.
    /// </summary>
    public bool CpuIsStandIn => cpuIsStandIn;
}

/// <summary>The models of one config.</summary>
/// <param name="Errors">Why one is missing or out of date, by name.</param>
internal sealed record ModelSet(
    ServedModel? Cameras,
    IReadOnlyDictionary<string, ServedModel> Named,
    IReadOnlyDictionary<string, string> Errors,
    IReadOnlyList<string> Warnings)
{
    /// <summary>The name of the cameras' model among the errors.</summary>
    public const string ForCameras = "";

    /// <summary>For each error, what is done until it is mended.</summary>
    public IReadOnlyDictionary<string, string> Meanwhile { get; init; } = new Dictionary<string, string>();

    public static ModelSet Empty { get; } =
        new(null, new Dictionary<string, ServedModel>(), new Dictionary<string, string>(), []);

    public IReadOnlyList<ServedModel> All => [.. Named.Values.Prepend(Cameras).OfType<ServedModel>().Distinct()];

    /// <summary>One model's error, with what is done meanwhile. Empty if it has none.</summary>
    public string Explain(string name) =>
        Errors.TryGetValue(name, out var error) ? $"{error} Until then, {Meanwhile[name]}." : "";
}

/// <summary>Loads the models that a config names, each file once, and keeps those that the next config names too.</summary>
internal sealed class ModelCache(Func<CancellationToken, Task<string>> findDefault)
{
    private const long MaxFileBytes = 2L << 30;

    private Dictionary<string, ServedModel> loaded = [];
    private Dictionary<string, ServedModel> lastGood = [];

    /// <summary>
    /// A model that fails leaves its predecessor in place. With none, the cameras get the default labels or the default model,
    /// so that people still alert. Calls may still run on one that goes; its finalizer frees it.
    /// </summary>
    public async Task<ModelSet> LoadAsync(EgretConfig config, CancellationToken ct)
    {
        Dictionary<string, ServedModel> kept = [], good = [];
        OrderedDictionary<string, ServedModel> named = [];
        Dictionary<string, string> errors = [], meanwhile = [];
        List<string> warnings = [];
        var tracked = config.Cameras.Values.SelectMany(camera => camera.Objects.Track).Append("person");
        var defaultPath = new Lazy<Task<string>>(() => findDefault(ct));
        async Task<ModelSpec?> FindAsync(ModelSpec? spec) => spec?.Path == "" ? spec.At(await defaultPath.Value) : spec;
        async Task<(ServedModel? Model, string? Error)> OpenAsync(ModelSpec spec)
        {
            try
            {
                var placement = Explain(spec, () => DeviceModelFiles.Of(spec));
                warnings.AddRange(placement.Warning is { } warning ? [warning] : []);
                var key = JsonSerializer.Serialize(placement with { Warning = null });
                var (cpu, gpu) = ((await FindAsync(placement.Cpu))!, await FindAsync(placement.Gpu));
                kept[key] = kept.GetValueOrDefault(key) ?? loaded.GetValueOrDefault(key)
                    ?? new(Explain(cpu, () => Load(cpu)), gpu, placement.Coral, placement is { Coral: not null, Cpu.Path: "" });
                return (kept[key], null);
            }
            catch (UserErrorException error) when (error.InnerException is InferenceException && Directory.Exists(spec.Path))
            {
                // Watsor's gpu.onnx may hold operators that only TensorRT has.
                warnings.Add($"{error.Message} The default model takes its place.");
                return await OpenAsync(spec.StandIn());
            }
            catch (UserErrorException error)
            {
                return (null, error.Message);
            }
        }

        async Task<(ServedModel? Model, string Meanwhile)> SubstituteAsync(string name, ModelSpec spec, bool isForCameras)
        {
            if (lastGood.TryGetValue(name, out var before))
                return (good[name] = before, "the last model stays in use");

            // A model with classes of its own has no default labels, and would find nothing that a camera looks for.
            if (isForCameras && spec.LabelFile is not null
                && (await OpenAsync(spec with { LabelFile = null })).Model is { } unlabelled
                && unlabelled.Cpu.Labels.All.Intersect(tracked).Any())
            {
                return (unlabelled, "the default labels are used");
            }

            if (isForCameras && spec.Path != "" && (await OpenAsync(new())).Model is { } usual)
                return (usual, "the default model is used");
            return (null, isForCameras ? "motion is tracked under the label 'motion'" : $"requests for '{name}' are refused");
        }

        async Task<ServedModel?> ServeAsync(string name, ModelSpec spec, bool isForCameras)
        {
            var (model, error) = await OpenAsync(spec);
            if (model is not null)
                return good[name] = model;
            errors[name] = error!;
            (model, meanwhile[name]) = await SubstituteAsync(name, spec, isForCameras);
            return model;
        }

        var detectors = config.Doods?.Detectors is [_, ..] listed ? listed : [new DoodsDetector()];
        foreach (var detector in detectors)
        {
            var spec = ModelSpec.For(detector, config.Model);
            if (await ServeAsync(detector.Name, spec, isForCameras: detector.ModelFile is null or "") is { } model)
                named[detector.Name] = model;
        }

        // A server that has only DOODS detectors does not fetch a model for cameras that it lacks.
        var own = ModelSpec.ForCameras(config.Model);
        var cameras = config is { Cameras.Count: 0, Doods.Detectors: [_, ..] } && own.Path == "" && named.Count > 0
            ? named.GetAt(0).Value
            : await ServeAsync(ModelSet.ForCameras, own, isForCameras: true);
        (loaded, lastGood) = (kept, good);
        return new(cameras, named, errors, [.. warnings.Distinct()]) { Meanwhile = meanwhile };
    }

    private static Model Load(ModelSpec spec) => new FileInfo(spec.Path) switch
    {
        { Exists: false } => throw new InferenceException("there is no such file"),
        { Length: > MaxFileBytes } => throw new InferenceException("it is over 2 GiB"),
        _ => Model.OnCpu(spec),
    };

    private static T Explain<T>(ModelSpec spec, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is not UserErrorException)
        {
            throw new UserErrorException(
                $"The model {spec.Path} cannot be used: {error.Message.TrimEnd('.')}. Name another in the config.", error);
        }
    }
}
