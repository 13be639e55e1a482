using Egret.Config;
using Egret.Contracts;
using Egret.Detector.Inference;
using Egret.Detector.Models;
using Egret.Detector.Runtimes;
using Google.Protobuf;
using SkiaSharp;

namespace Egret.Detector.Tests.Models;

public sealed class RealModelTests : IDisposable
{
    private readonly TempFolder folder = new();

    private static string Default => Path.Combine(Prerequisite.Models, "yolox_nano.onnx");

    [Theory]
    [InlineData("yolox_nano.onnx", ModelType.Yolox, 32, 768, 576)]
    [InlineData("yolox_nano.onnx", ModelType.Yolox, 32, 512, 384)]
    [InlineData("yolox_nano.onnx", ModelType.Yolox, 32, 1001, 751)]
    [InlineData("nanodet_m_320.onnx", ModelType.Nanodet, 0, 768, 576)]
    [InlineData("FastestDet.onnx", ModelType.Fastestdet, 0, 768, 576)]
    public async Task People_are_found_in_the_same_place_by_each_model_at_any_size(
        string file, ModelType family, int step, int width, int height)
    {
        using var model = Model.OnCpu(new(Prerequisite.SharedFile($"data/models/{file}")));

        var found = model.Detect([new(await FrameAsync(width, height), 0.3f, ["person"])]).Found[0];

        Assert.Equal((family, step), (model.Family, model.SizeStep));
        Assert.All(found, each => Assert.Equal("person", each.Label));
        Assert.Contains(found, each => each.Box.Iou(Footage.Walker) > 0.6);
    }

    [Theory]
    [InlineData("")]
    [InlineData("<html>Not found</html>")]
    public async Task A_broken_file_gets_one_line_and_leaves_the_last_model_in_use(string content)
    {
        var path = folder.Write("model.onnx", content);
        var cache = new ModelCache(_ => Task.FromResult(Default));
        var before = await cache.LoadAsync(new(), default);

        var after = await cache.LoadAsync(new() { Model = new() { Path = path } }, default);

        Assert.Same(before.Cameras, after.Cameras);
        Assert.Matches($"^The model {path} cannot be used: [^\n]+$", after.Errors[ModelSet.ForCameras]);
    }

    [Theory]
    [InlineData("good.onnx", "absent.txt", "good.onnx", "labels in .*absent.txt cannot be read.*the default labels are used")]
    [InlineData(null, "absent.txt", "yolox_nano.onnx", "absent.txt cannot be read.*the default labels are used")]
    [InlineData("absent.onnx", "absent.txt", "yolox_nano.onnx", "absent.onnx cannot be used.*the default model is used")]
    [InlineData("broken.onnx", null, "yolox_nano.onnx", "broken.onnx cannot be used.*the default model is used")]
    public async Task Cameras_still_find_people_without_a_file_and_get_it_once_it_is_there(
        string? model, string? labels, string used, string cause)
    {
        File.Copy(Default, folder.PathOf("good.onnx"));
        folder.Write("broken.onnx", "not a model");
        string? PathOf(string? name) => name is null ? null : folder.PathOf(name);
        var config = new EgretConfig { Model = new() { Path = PathOf(model), LabelmapPath = PathOf(labels) } };
        var cache = new ModelCache(_ => Task.FromResult(Default));

        var first = await cache.LoadAsync(config, default);
        var retried = await cache.LoadAsync(config, default);
        if (used == "yolox_nano.onnx" && config.Model.Path is { } path)
            File.Copy(Default, path, overwrite: true);
        folder.Write("absent.txt", "visitor");
        var mended = await cache.LoadAsync(config, default);

        Assert.Equal((used, "person"), (first.Cameras!.Cpu.FileName, first.Cameras.Cpu.Labels[0]));
        Assert.Same(first.Cameras, retried.Cameras);
        Assert.Matches(cause, retried.Explain(ModelSet.ForCameras));
        Assert.Empty(mended.Errors);
        Assert.Equal(labels is null ? "person" : "visitor", mended.Cameras!.Cpu.Labels[0]);
    }

    [Fact]
    public async Task Named_detectors_that_cannot_run_share_the_default_model()
    {
        DoodsDetector[] detectors =
        [
            new() { Name = "default", ModelFile = "absent.tflite", LabelFile = "absent.txt" },
            new() { Name = "hub", ModelFile = "ultralytics/yolov5,yolov5s" },
            new() { Name = "own", ModelFile = Exports.Of("ssd").Save(folder.PathOf("ssd.onnx")) },
        ];

        var models = await new ModelCache(_ => Task.FromResult(Default))
            .LoadAsync(new() { Doods = new() { Detectors = detectors } }, default);

        Assert.Empty(models.Errors);
        Assert.Equal([ModelType.Yolox, ModelType.Ssd], models.All.Select(model => model.Cpu.Family));
        Assert.Same(models.Named["default"], models.Named["hub"]);
    }

    [Theory]
    [InlineData("cpu.pb edgetpu.tflite gpu.uff", false, "", "", null, "--graphdef cpu.pb")]
    [InlineData("cpu.pb edgetpu.tflite", true, "", null, "edgetpu.tflite", null)]
    [InlineData("cpu.tflite gpu.onnx", true, "cpu.tflite", "gpu.onnx", null, null)]
    [InlineData("cpu.tflite gpu.onnx", false, "gpu.onnx", "gpu.onnx", null, null)]
    [InlineData("cpu.tflite", false, "", "", null, "--tflite cpu.tflite")]
    public void Each_device_takes_its_own_file_from_a_folder_of_watsor(
        string files, bool hasTflite, string cpu, string? gpu, string? coral, string? advice)
    {
        Array.ForEach(files.Split(' '), file => folder.Write(file, ""));

        var placement = DeviceModelFiles.Of(new(folder.Root, ModelFormat.Other), () => hasTflite);

        Assert.Equal(
            [cpu, gpu, coral],
            new[] { placement.Cpu, placement.Gpu, placement.Coral }.Select(each => Path.GetFileName(each?.Path)));
        Assert.EndsWith(advice ?? "none", placement.Warning?.Split(" --inputs")[0] ?? "none");
    }

    [Fact]
    public async Task A_file_in_a_folder_of_watsor_that_does_not_load_gives_way()
    {
        folder.Write("gpu.onnx", "only for TensorRT");

        var models = await new ModelCache(_ => Task.FromResult(Default))
            .LoadAsync(new() { Model = new() { Path = folder.Root } }, default);

        Assert.Equal("yolox_nano.onnx", models.Cameras?.Cpu.FileName);
        Assert.Contains("gpu.onnx cannot be used", Assert.Single(models.Warnings));
    }

    [Fact]
    public void A_model_for_a_coral_has_the_default_one_behind_it_with_the_same_classes_renamed()
    {
        var spec = new ModelSpec { Relabel = new Dictionary<int, string> { [17] = "animal" } }
            .At(folder.Write("ssd.tflite", "TFL3 edgetpu-custom-op"));

        var placement = DeviceModelFiles.Of(spec, () => true);

        Assert.Equal((spec, "", "animal"), (placement.Coral, placement.Cpu.Path, placement.Cpu.Relabel[16]));
    }

    [Theory]
    [InlineData(null, "/dev/apex_0 /usb/2-1 /usb/2-2")]
    [InlineData("/usb/2-2, /dev/apex_0", "/usb/2-2 /dev/apex_0")]
    [InlineData("usb:1,pci:3", "/usb/2-2")]
    [InlineData("", "")]
    public void Only_the_visible_corals_are_used(string? variable, string paths) => Assert.Equal(paths, string.Join(
        ' ', Coral.Visible([new(false, "/dev/apex_0"), new(true, "/usb/2-1"), new(true, "/usb/2-2")], variable)
            .Select(coral => coral.Path)));

    [Theory]
    [InlineData(null, "1")]
    [InlineData("16", "1")]
    [InlineData("32", "0")]
    public void Tensorrt_gets_its_precision_a_cache_and_one_profile_for_every_batch(string? precision, string half)
    {
        var graph = OnnxNetwork.Describe(Exports.Photometer().Save(folder.PathOf("model.onnx")), new());

        var settings = Cuda.TensorRtSettings(graph, 1, 8, "/cache", precision);

        Assert.Equal(
            (half, "/cache", "images:8x3x64x64"),
            (settings["trt_fp16_enable"], settings["trt_engine_cache_path"], settings["trt_profile_max_shapes"]));
    }

    public void Dispose() => folder.Dispose();

    private static async Task<RgbImage> FrameAsync(int width, int height)
    {
        using var frame = SKBitmap.Decode(await Footage.JpegAsync());
        using var resized = frame.Resize(new SKSizeI(width, height), new SKSamplingOptions(SKFilterMode.Linear));
        var pixels = resized.Pixels;
        byte[] planes = [.. pixels.Select(p => p.Red), .. pixels.Select(p => p.Green), .. pixels.Select(p => p.Blue)];
        return new() { Width = width, Height = height, Planes = ByteString.CopyFrom(planes) };
    }
}
