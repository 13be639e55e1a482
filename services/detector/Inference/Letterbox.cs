using System.Numerics.Tensors;
using Egret.Contracts;
using Egret.Detector.Families;
using Egret.Vision;

namespace Egret.Detector.Inference;

/// <summary>Where a picture lies in a model's input: at the top left, with padding beside it.</summary>
internal readonly record struct Letterbox(int InputWidth, int InputHeight, int Width, int Height)
{
    /// <summary>The picture at the scale that the model was made for.</summary>
    /// <param name="step">0 if the model takes its own size only.</param>
    public static Letterbox Fit(int width, int height, int modelWidth, int modelHeight, int step)
    {
        var scale = Math.Min((double)modelWidth / width, (double)modelHeight / height);
        (width, height) = (Math.Max(1, (int)Math.Round(width * scale)), Math.Max(1, (int)Math.Round(height * scale)));
        int RoundUp(int size) => (size + step - 1) / step * step;
        return step > 0 ? new(RoundUp(width), RoundUp(height), width, height) : new(modelWidth, modelHeight, width, height);
    }

    /// <summary>
    /// As <see cref="Fit"/>, but a caller that asks for a size on the model's grid has chosen the scale itself.
    /// </summary>
    public static Letterbox For(int width, int height, int modelWidth, int modelHeight, int step) =>
        step > 0 && width % step == 0 && height % step == 0 && (long)width * height <= 2L * modelWidth * modelHeight
            ? new(width, height, width, height)
            : Fit(width, height, modelWidth, modelHeight, step);

    public void Fill(RgbImage image, PixelRecipe recipe, bool channelsLast, Span<float> input)
    {
        var area = image.Width * image.Height;
        using var resampler =
            (Width, Height) == (image.Width, image.Height)
                ? null
                : new Resampler(image.Width, image.Height, Rect.Whole, Width, Height);
        Span<float> spare = stackalloc float[channelsLast ? InputWidth : 0];
        for (var channel = 0; channel < 3; channel++)
        {
            var plane = image.Planes.Span.Slice((recipe.Bgr ? 2 - channel : channel) * area, area);
            var source = new BytePlane(plane, image.Width, image.Height, image.Width);
            var (mean, factor) = (recipe.Mean[channel], 1 / recipe.Deviation[channel]);
            for (var y = 0; y < InputHeight; y++)
            {
                var row = channelsLast ? spare : input.Slice(((channel * InputHeight) + y) * InputWidth, InputWidth);
                row[(y < Height ? Width : 0)..].Fill(recipe.Padding);
                if (y < Height && resampler is not null)
                    resampler.Row(source, y, row);
                else if (y < Height)
                    TensorPrimitives.ConvertChecked(source.Row(y), row);
                if (mean != 0)
                    TensorPrimitives.Subtract<float>(row, mean, row);
                if (factor != 1)
                    TensorPrimitives.Multiply<float>(row, factor, row);
                for (var x = 0; x < spare.Length; x++)
                    input[(((y * InputWidth) + x) * 3) + channel] = spare[x];
            }
        }
    }

    public Rect ToFractions(Rect box) => box.Scale(1f / Width, 1f / Height).Intersect(Rect.Whole);
}
