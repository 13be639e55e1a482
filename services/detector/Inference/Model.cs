using System.Diagnostics;
using Egret.Config;
using Egret.Detector.Families;
using Egret.Detector.Models;
using Egret.Detector.Runtimes;
using Egret.Vision;

namespace Egret.Detector.Inference;

/// <summary>A network, with all that it takes to feed it pictures and read its boxes.</summary>
internal sealed class Model : IRunner
{
    private const float SameObjectIou = 0.5f;

    // Only the pool's own threads come here, and they end when idle.
    [ThreadStatic]
    private static float[]? buffer;

    private readonly INetwork network;
    private readonly Head head;
    private readonly PixelRecipe pixels;

    private Model(INetwork network, Head head, ModelSpec spec, int sizeStep, int maxBatch)
    {
        (this.network, this.head, SizeStep, MaxBatch) = (network, head, sizeStep, maxBatch);
        pixels = head.Pixels.For(network.Graph, spec.Traits);
        Labels = LabelMap.For(spec, head, network.Graph.Metadata);
        Width = (sizeStep > 0 ? spec.Traits.Width : null) ?? network.Graph.Width;
        Height = (sizeStep > 0 ? spec.Traits.Height : null) ?? network.Graph.Height;
        (FileName, Format) = (Path.GetFileName(spec.Path), spec.Format);
    }

    public string FileName { get; }

    public ModelFormat Format { get; }

    public ModelType Family => head.Family;

    public LabelMap Labels { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>When above 0, it also runs on other sizes that are multiples of this.</summary>
    public int SizeStep { get; }

    public int MaxBatch { get; }

    /// <summary>On the CPU, and at any size if the graph bears it, since the cost follows the area.</summary>
    public static Model OnCpu(ModelSpec spec)
    {
        if (spec.Format == ModelFormat.Tflite)
            return On(new TfliteNetwork(spec.Path, spec.Traits), spec);
        var graph = OnnxNetwork.Describe(spec.Path, spec.Traits);
        var model = On(OnnxNetwork.Open(spec.Path, graph), spec);
        if (model.AtAnySize(spec) is not { } free)
            return model;
        model.Dispose();
        return free;
    }

    /// <summary>At one size. Takes the network over, even if this fails.</summary>
    public static Model On(INetwork network, ModelSpec spec, int maxBatch = 1)
    {
        try
        {
            var graph = network.Graph;
            var head = RunBlank(network, 1, graph.Width, graph.Height, outputs =>
                new BlankOutput(graph, graph.Width, graph.Height, outputs, spec.Traits.ModelType).Recognise()
                ?? throw new InferenceException($"its outputs, {string.Join(" and ", outputs.Take(8))}, are not those of " + (
                    spec.Traits.ModelType is null ? "a family that Egret knows" : "the family in model_type")));
            return new(network, head, spec, 0, maxBatch > 1 && BatchesWork(network) ? maxBatch : 1);
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }

    /// <summary>The size to which a whole picture is best brought.</summary>
    public (int Width, int Height) SizeFor(int width, int height)
    {
        var fit = Letterbox.Fit(width, height, Width, Height, 0);
        return pixels.Stretch ? (Width, Height) : (fit.Width, fit.Height);
    }

    public InferenceResults Detect(IReadOnlyList<InferenceRequest> looks)
    {
        var places = looks.Select(look => pixels.Stretch
            ? new Letterbox(Width, Height, Width, Height)
            : Letterbox.For(look.Image.Width, look.Image.Height, Width, Height, SizeStep)).ToList();
        var (width, height) = (places[0].InputWidth, places[0].InputHeight);
        var each = 3 * width * height;
        if (buffer is null || buffer.Length < each * looks.Count)
            buffer = new float[Math.Max(each * looks.Count, 3 * Width * Height)];
        for (var index = 0; index < looks.Count; index++)
            places[index].Fill(looks[index].Image, pixels, network.Graph.ChannelsLast, buffer.AsSpan(index * each, each));

        var started = Stopwatch.GetTimestamp();
        return network.Run(new(buffer.AsMemory(0, each * looks.Count), looks.Count, width, height), outputs =>
        {
            var inNetwork = Stopwatch.GetElapsedTime(started);
            return new InferenceResults(
                [.. looks.Select((look, index) =>
                    Read(looks.Count == 1 ? outputs : [.. outputs.Select(output => output.Item(index))], look, places[index]))],
                inNetwork);
        });
    }

    public void Dispose() => network.Dispose();

    private static T RunBlank<T>(INetwork network, int batch, int width, int height, Func<IReadOnlyList<Output>, T> read) =>
        network.Run(new(new float[3 * batch * width * height], batch, width, height), read);

    // A graph may declare that it takes batches, and still have a 1 built in, or join all results in one list.
    private static bool BatchesWork(INetwork network)
    {
        try
        {
            return network.Graph is { TakesBatches: true } graph
                && RunBlank(network, 2, graph.Width, graph.Height, outputs => outputs.All(output => output.Shape is [2, ..]))
                && RunBlank(network, 1, graph.Width, graph.Height, outputs => outputs.All(output => output.Shape is [1, ..]));
        }
        catch (InferenceException)
        {
            return false;
        }
    }

    private Model? AtAnySize(ModelSpec spec)
    {
        if (head.Step == 0 || network.Graph.ChannelsLast)
            return null;
        OnnxNetwork? free = null;
        try
        {
            var (graph, width, height) = (network.Graph, 5 * head.Step, 3 * head.Step);
            free = OnnxNetwork.OpenAtAnySize(spec.Path, graph);
            var same =
                RunBlank(free, 1, width, height, outputs =>
                    new BlankOutput(graph, width, height, outputs, head.Family).Recognise());
            if (same?.GetType() == head.GetType() && (same.Classes, same.Step) == (head.Classes, head.Step))
                return new(free, head, spec, head.Step, 1);
        }
        catch (InferenceException)
        {
            // The size is built into the graph.
        }

        free?.Dispose();
        return null;
    }

    private List<Found> Read(IReadOnlyList<Output> outputs, InferenceRequest look, Letterbox place)
    {
        var candidates = new Candidates(place.InputWidth, place.InputHeight, look.MinScore);
        head.Decode(outputs, candidates);
        List<Found> found = [];
        foreach (var (number, score, box) in candidates.All)
        {
            if (look.Wants(Labels[number]) && place.ToFractions(box) is { Area: > 0 } inside)
                found.Add(new(Labels[number], score, inside));
        }

        var kept = Suppression.KeepBest(found, SameObjectIou);
        return look.BlendBoxes ? kept.ConvertAll(best => Suppression.Blend(best, found)) : kept;
    }
}
