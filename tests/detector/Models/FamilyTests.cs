using Egret.Config;
using Egret.Contracts;
using Egret.Detector.Inference;
using Egret.Detector.Models;
using Egret.Detector.Runtimes;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Detector.Tests.Models;

public sealed class FamilyTests : IDisposable
{
    private readonly TempFolder folder = new();

    /// <summary>The picture is twice as wide as high, and all of the colour (255, 51, 0).</summary>
    [Theory]
    [InlineData("yolox", ModelType.Yolox, false, 0, 51, 255)]
    [InlineData("yolox decoded", ModelType.Yolox, false, 0, 51, 255)]
    [InlineData("yolov5", ModelType.Yolov5, false, 1, 0.2, 0)]
    [InlineData("yolov5 in fractions", ModelType.Yolov5, false, 1, 0.2, 0)]
    [InlineData("yolov8", ModelType.Yolov8, false, 1, 0.2, 0)]
    [InlineData("yolov8 in halves", ModelType.Yolov8, false, 1, 0.2, 0)]
    [InlineData("yolov8 with masks", ModelType.Yolov8, false, 1, 0.2, 0)]
    [InlineData("yolov10", ModelType.Yolov8, false, 1, 0.2, 0)]
    [InlineData("yolov7 table", ModelType.Yolonas, false, 1, 0.2, 0)]
    [InlineData("yolo-nas", ModelType.Yolonas, false, 1, 0.2, 0)]
    [InlineData("yolo-nas flat", ModelType.Yolonas, false, 255, 51, 0)]
    [InlineData("yolo-nas batch", ModelType.Yolonas, false, 255, 51, 0)]
    [InlineData("rt-detr", ModelType.Rtdetr, true, 1, 0.2, 0)]
    [InlineData("rt-detr ultralytics", ModelType.Rtdetr, true, 1, 0.2, 0)]
    [InlineData("rt-detr logits", ModelType.Rtdetr, true, 1, 0.2, 0)]
    [InlineData("rf-detr", ModelType.Rfdetr, true, 2.25, -1.14, -1.8)]
    [InlineData("ssd", ModelType.Ssd, true, 255, 51, 0)]
    [InlineData("ssd lite", ModelType.Ssd, true, 1, -0.6, -1)]
    [InlineData("ssd lite 2", ModelType.Ssd, true, 255, 51, 0)]
    [InlineData("nanodet", ModelType.Nanodet, false, -1.8, -1.14, 2.25)]
    [InlineData("nanodet-plus", ModelType.Nanodet, false, -1.8, -1.14, 2.25)]
    [InlineData("fastestdet", ModelType.Fastestdet, true, 0, 0.2, 1)]
    public void Each_export_is_recognised_fed_and_read(
        string export, ModelType family, bool stretches, double first, double second, double third)
    {
        var (model, spy) = Open(Exports.Of(export));

        var dog = Assert.Single(model.Detect([new(Plain(512, 256, 255, 51, 0), 0.3f, [])]).Found[0]);

        Assert.Equal((family, "dog", 80), (model.Family, dog.Label, model.Labels.All.Count));
        Assert.Equal(0.8, dog.Score, 0.001);
        Assert.InRange(dog.Box.Iou(stretches ? new(0.25f, 0.125f, 0.5f, 0.5f) : new Rect(0.25f, 0.25f, 0.5f, 1)), 0.995, 1);
        Assert.Equal([first, second, third], spy.FirstPixel, (expected, actual) => Math.Abs(expected - actual) < 0.01);
    }

    [Fact]
    public void The_config_overrides_what_the_family_implies()
    {
        var traits = new ModelTraits
        {
            ModelType = ModelType.Yolov5,
            InputPixelFormat = PixelFormat.Bgr,
            InputDtype = InputDtype.FloatDenorm,
        };
        var (model, spy) = Open(Exports.Of("yolox decoded"), new() { Traits = traits });

        model.Detect([new(Plain(8, 8, 3, 2, 1), 0.3f, [])]);

        Assert.Equal(ModelType.Yolov5, model.Family);
        Assert.Equal([1, 2, 3], spy.FirstPixel, (expected, actual) => Math.Abs(expected - actual) < 0.01);
    }

    [Fact]
    public void An_open_size_comes_from_the_config_and_else_from_the_metadata()
    {
        var file = new OnnxFile().Input("images", OnnxFile.Float, -1, 3, -1, -1).Gives("output0", [1, 1, 6], new float[6])
            .Notes("imgsz", "[384, 640]");

        Assert.Equal((640, 384), Open(file).Model.SizeFor(1000, 600));
        Assert.Equal((320, 192), Open(file, new() { Traits = new() { Width = 320, Height = 320 } }).Model.SizeFor(1000, 600));
    }

    [Theory]
    [InlineData("yolov10", null, "{0: 'cat', 16: \"Farmer's dog\"}", "farmer's dog")]
    [InlineData("yolov10", "\uFEFF0 cat\r\n16  Big Dog\r\n", "{16: 'x'}", "big dog")]
    [InlineData("ssd", "17,cat\n18,hound\n", "", "hound")]
    [InlineData("ssd", "a\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk\nl\nm\nn\no\np\nq\nr\ns", "", "r")]
    [InlineData("ssd lite", "???\na\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk\nl\nm\nn\no\np\nq\nr\ns", "", "r")]
    public void Labels_come_from_the_file_and_else_from_the_metadata(string export, string? file, string names, string label)
    {
        var spec = new ModelSpec { LabelFile = file is null ? null : folder.Write("labels.txt", file) };

        var (model, _) = Open(Exports.Of(export).Notes("names", names), spec);

        Assert.Equal(label, Assert.Single(model.Detect([InferenceRequest.Blank(256, 256)]).Found[0]).Label);
        Assert.Contains(label, model.Labels.All);
        Assert.DoesNotContain("???", model.Labels.All);
    }

    [Fact]
    public void Each_picture_of_a_batch_gets_its_own_result()
    {
        var (model, spy) = Open(Exports.Photometer(), maxBatch: 8);

        var found =
            model.Detect(
                [.. ((byte[])[51, 102, 204]).Select(grey => new InferenceRequest(Plain(64, 64, grey, grey, grey), 0.1f, []))])
                    .Found;

        Assert.Equal((8, 3), (model.MaxBatch, spy.Batch));
        Assert.Equal([0.2, 0.4, 0.8], found.Select(each => Math.Round(each.Single().Score, 2)));
        Assert.Equal(1, Open(Exports.Of("ssd"), maxBatch: 8).Model.MaxBatch);
    }

    [Fact]
    public void Outputs_of_no_known_family_or_of_another_than_stated_are_named()
    {
        var classifier = new OnnxFile().Input("x", OnnxFile.Float, 1, 3, 32, 32).Gives("y", [1, 10], new float[10]);

        Assert.Contains("[1, 10], are not those of a family", Assert.Throws<InferenceException>(() => Open(classifier)).Message);
        Assert.Contains("model_type", Assert.Throws<InferenceException>(
            () => Open(Exports.Of("yolov8"), new() { Traits = new() { ModelType = ModelType.Ssd } })).Message);
    }

    public void Dispose() => folder.Dispose();

    private static RgbImage Plain(int width, int height, params byte[] colour) => new()
    {
        Width = width,
        Height = height,
        Planes = ByteString.CopyFrom([.. colour.SelectMany(value => Enumerable.Repeat(value, width * height))]),
    };

    private (Model Model, Spy Spy) Open(OnnxFile file, ModelSpec? spec = null, int maxBatch = 1)
    {
        spec = (spec ?? new()).At(file.Save(folder.PathOf("model.onnx")));
        var spy = new Spy(OnnxNetwork.Open(spec.Path, OnnxNetwork.Describe(spec.Path, spec.Traits)));
        return (Model.On(spy, spec, maxBatch), spy);
    }

    private sealed class Spy(INetwork network) : INetwork
    {
        public Graph Graph => network.Graph;

        public double[] FirstPixel { get; private set; } = [];

        public int Batch { get; private set; }

        public T Run<T>(NetworkInput input, Func<IReadOnlyList<Output>, T> read)
        {
            var step = Graph.ChannelsLast ? 1 : input.Width * input.Height;
            (FirstPixel, Batch) = ([input.Values.Span[0], input.Values.Span[step], input.Values.Span[2 * step]], input.Batch);
            return network.Run(input, read);
        }

        public void Dispose() => network.Dispose();
    }
}
