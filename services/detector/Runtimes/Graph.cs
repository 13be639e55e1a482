using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Config;

namespace Egret.Detector.Runtimes;

internal sealed record TensorInfo(string Name, ElementType Element, int[] Shape);

/// <summary>What a model file says of itself, and the size at which it is run.</summary>
/// <param name="Sizes">The second input of a DETR model, which takes the size of each picture.</param>
/// <param name="SizeIsOpen">Whether the file leaves the size to its user.</param>
internal sealed partial record Graph(
    TensorInfo Picture,
    TensorInfo? Sizes,
    IReadOnlyList<TensorInfo> Outputs,
    IReadOnlyDictionary<string, string> Metadata,
    bool ChannelsLast,
    int Width,
    int Height,
    bool SizeIsOpen)
{
    private const int MaxSide = 4096;

    public bool TakesBytes => Picture.Element is ElementType.UInt8 or ElementType.Int8;

    public bool TakesBatches => Picture.Shape[0] <= 0;

    public static Graph Of(
        IReadOnlyList<TensorInfo> inputs,
        IReadOnlyList<TensorInfo> outputs,
        IReadOnlyDictionary<string, string> metadata,
        ModelTraits traits)
    {
        var picture = inputs.FirstOrDefault(input => input.Shape.Length == 4)
            ?? throw new InferenceException("none of its inputs is a picture");
        var sizes = inputs.FirstOrDefault(input => input is { Shape: [_, 2], Element: ElementType.Int64 });
        if (inputs.FirstOrDefault(input => input != picture && input != sizes) is { } other)
            throw new InferenceException($"it has an input, '{other.Name}', that Egret cannot fill");
        if (picture.Shape[0] > 1)
            throw new InferenceException($"it takes {picture.Shape[0]} pictures at a time; export it for 1, or for any number");

        var channelsLast = picture.Shape switch
        {
            [_, 3, _, _] => false,
            [_, _, _, 3] => true,
            [_, <= 0, _, _] or [_, _, _, <= 0] => traits.InputTensor == InputTensor.Nhwc,
            _ => throw new InferenceException("its input is not a picture of three colours"),
        };
        var (height, width) = channelsLast ? (picture.Shape[1], picture.Shape[2]) : (picture.Shape[2], picture.Shape[3]);
        var open = width <= 0 || height <= 0;

        // The usual sizes of SSD, of DETR, and of the small YOLO models.
        var usual = channelsLast ? 320 : outputs.Count > 1 ? 640 : 416;
        var noted = Number().Matches(metadata.GetValueOrDefault("imgsz", ""))
            .Select(match => (int?)int.Parse(match.Value, CultureInfo.InvariantCulture)).ToList();
        width = width > 0 ? width : traits.Width ?? noted.LastOrDefault() ?? usual;
        height = height > 0 ? height : traits.Height ?? noted.FirstOrDefault() ?? usual;
        return width is > 0 and <= MaxSide && height is > 0 and <= MaxSide
            ? new(picture, sizes, outputs, metadata, channelsLast, width, height, open)
            : throw new InferenceException($"its input of {width}x{height} has a side over {MaxSide}");
    }

    [GeneratedRegex("[0-9]{1,6}")]
    private static partial Regex Number();
}
