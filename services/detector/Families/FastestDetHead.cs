using Egret.Config;
using Egret.Detector.Runtimes;
using Egret.Vision;

namespace Egret.Detector.Families;

/// <summary>FastestDet has one grid, with a plane each for objectness, offset, size, and every class.</summary>
internal sealed class FastestDetHead() : Head(ModelType.Fastestdet, PixelRecipe.Fractions with { Bgr = true, Stretch = true })
{
    private const int Stride = 16;

    public static Head? Recognise(BlankOutput blank) => blank.MayBe(ModelType.Fastestdet)
        && blank.Outputs is [{ Shape: [1, > 5 and var planes, var down, var across] } output]
        && (across * Stride, down * Stride) == (blank.Width, blank.Height)
        && BlankOutput.AreScores(output.Values[(5 * across * down)..])
        ? new FastestDetHead { Classes = planes - 5 }
        : null;

    public override void Decode(IReadOnlyList<Output> outputs, Candidates found)
    {
        var values = outputs[0].Values;
        var (across, cells) = (outputs[0].Shape[3], outputs[0].Shape[2] * outputs[0].Shape[3]);
        for (var cell = 0; cell < cells; cell++)
        {
            // Its score is a weighted geometric mean of the two.
            var objectness = MathF.Pow(values[cell], 0.6f);
            if (objectness < found.MinScore)
                continue;
            var best = 5;
            for (var plane = 6; plane < 5 + Classes; plane++)
                best = values[(plane * cells) + cell] > values[(best * cells) + cell] ? plane : best;
            var box = Rect.Around(
                new(
                    ((cell % across) + MathF.Tanh(values[cells + cell])) * Stride,
                    ((cell / across) + MathF.Tanh(values[(2 * cells) + cell])) * Stride),
                new(Sigmoid(values[(3 * cells) + cell]) * found.Width, Sigmoid(values[(4 * cells) + cell]) * found.Height));
            found.Add(best - 5, objectness * MathF.Pow(values[(best * cells) + cell], 0.4f), box);
        }
    }
}
